lightpath_library(loader
    SOURCES loader.c
    PUBLIC engine
    PRIVATE ${CMAKE_DL_LIBS})
