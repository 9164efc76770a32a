lightpath_library(sim
    SOURCES departures.c estimate.c load_search.c outages.c simulation.c sweep.c tally.c traffic.c
            unservable.c
    PUBLIC control
    PRIVATE Threads::Threads)
