lightpath_library(cluster
    SOURCES etcd.c following.c founding.c gateway.c leading.c ledger.c mailbox.c member.c values.c
    PUBLIC net PkgConfig::event PkgConfig::jansson
    PRIVATE Threads::Threads ZLIB::ZLIB)
