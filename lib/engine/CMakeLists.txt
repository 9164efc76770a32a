lightpath_library(engine
    SOURCES algorithm.c catalog.c channel.c core_layout.c demand.c engine.c first_fit.c gn.c graph.c
            host.c interference.c line.c network.c placement.c plant.c profile.c qot.c refusal.c
            router.c search.c spectrum.c survey.c
    PUBLIC util plugin_api
    PRIVATE ${CMAKE_DL_LIBS})
