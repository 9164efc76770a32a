add_subdirectory(netconf)
add_subdirectory(socket)
add_subdirectory(http)

# What every northbound interface needs on the event loop.
lightpath_library(north
    SOURCES access.c listener.c
    PUBLIC service net PkgConfig::event)
