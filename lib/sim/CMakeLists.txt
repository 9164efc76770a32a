lightpath_library(sim
    SOURCES departures.c estimate.c outages.c simulation.c sweep.c tally.c traffic.c
    PUBLIC control
    PRIVATE Threads::Threads)
