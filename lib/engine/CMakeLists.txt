lightpath_library(engine
    SOURCES algorithm.c catalog.c channel.c demand.c engine.c graph.c host.c network.c placement.c
            profile.c qot.c refusal.c router.c search.c spectrum.c survey.c
    PUBLIC util plugin_api
    PRIVATE ${CMAKE_DL_LIBS})
