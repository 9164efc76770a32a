lightpath_library(engine
    SOURCES algorithm.c catalog.c channel.c core_layout.c demand.c disjoint.c engine.c faults.c
            first_fit.c gn.c graph.c host.c interference.c lightpath.c line.c narrowing.c network.c
            network_compare.c order.c placement.c plant.c profile.c qot.c refusal.c router.c
            search.c spectrum.c survey.c tour.c
    PUBLIC util plugin_api
    PRIVATE ${CMAKE_DL_LIBS})
