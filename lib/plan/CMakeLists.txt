lightpath_library(plan
    SOURCES planning.c planning_host.c two_way.c
    PUBLIC engine
    PRIVATE Threads::Threads)
