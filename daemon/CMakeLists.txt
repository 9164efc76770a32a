add_subdirectory(service)
add_subdirectory(front)
add_subdirectory(http)

lightpath_program(lightpathd
    SOURCES controller.c crash.c loop.c main.c ports.c settings.c
    PRIVATE http PkgConfig::systemd)
install(TARGETS lightpathd DESTINATION bin)
