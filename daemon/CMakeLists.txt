add_subdirectory(service)

lightpath_program(lightpathd
    SOURCES committer.c connection.c controller.c main.c settings.c socket_server.c
    PRIVATE service PkgConfig::event)
install(TARGETS lightpathd DESTINATION bin)
