# The service knows nothing of sockets or the event loop.
lightpath_library(service
    SOURCES explicit.c instances.c registry.c service.c service_lightpaths.c
    PUBLIC db formats)

lightpath_program(lightpathd
    SOURCES api.c committer.c connection.c controller.c main.c settings.c socket_server.c
    PRIVATE service proto PkgConfig::event)
install(TARGETS lightpathd DESTINATION bin)
