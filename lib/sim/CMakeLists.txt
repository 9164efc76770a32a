lightpath_library(sim
    SOURCES departures.c traffic.c
    PUBLIC engine)
