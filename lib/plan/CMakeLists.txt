lightpath_library(plan
    SOURCES planning.c planning_host.c
    PUBLIC engine
    PRIVATE Threads::Threads)
