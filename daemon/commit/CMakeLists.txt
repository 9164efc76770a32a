lightpath_library(commit
    SOURCES committer.c writer.c
    PUBLIC db PkgConfig::event
    PRIVATE Threads::Threads)
