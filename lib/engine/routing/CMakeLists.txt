lightpath_library(routing
    SOURCES graph.c router.c search.c survey.c tour.c
    PUBLIC model)
