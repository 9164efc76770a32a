lightpath_library(sim
    SOURCES departures.c estimate.c outages.c restoration.c simulation.c sweep.c tally.c traffic.c
    PUBLIC engine
    PRIVATE Threads::Threads)
