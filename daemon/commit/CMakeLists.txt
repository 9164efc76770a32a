add_subdirectory(cluster)

lightpath_library(commit
    SOURCES committer.c replica.c writer.c
    PUBLIC cluster db PkgConfig::event
    PRIVATE Threads::Threads)
