add_subdirectory(service)
add_subdirectory(north)

lightpath_program(lightpathd
    SOURCES controller.c crash.c loop.c main.c ports.c settings.c
    PRIVATE http socket PkgConfig::systemd)
install(TARGETS lightpathd DESTINATION bin)
