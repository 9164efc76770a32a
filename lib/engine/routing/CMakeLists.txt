lightpath_library(routing
    SOURCES graph.c router.c search.c topology_stats.c constrained_path.c
    PUBLIC model)
