add_subdirectory(routing)
add_subdirectory(spectrum)
add_subdirectory(qot)

# One decision. No I/O, clock or global state.
lightpath_library(engine
    SOURCES algorithm.c catalog.c corridors.c cut_search.c cutting.c disjoint.c engine.c first_fit.c
            host.c in_place.c job.c menu.c narrowing.c path_request.c placement.c prospects.c
            refusal.c segments.c
    PUBLIC qot spectrum)
