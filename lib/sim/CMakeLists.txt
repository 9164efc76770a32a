lightpath_library(sim
    SOURCES crew.c departures.c estimate.c load_search.c outages.c run.c run_bytes.c simulation.c
            sweep.c tally.c traffic.c unservable.c
    PUBLIC control
    PRIVATE Threads::Threads)
