# The service knows nothing of sockets or the event loop.
lightpath_library(service
    SOURCES api.c explicit.c instances.c journal.c lightpaths.c loading.c recovery.c registry.c
            reservations.c service.c terms.c topology.c
    PUBLIC db formats proto)
