add_subdirectory(commit)
add_subdirectory(south)
add_subdirectory(service)
add_subdirectory(datastore)
add_subdirectory(north)

lightpath_library(settings
    SOURCES settings.c
    PUBLIC scenario http)
lightpath_program(lightpathd
    SOURCES controller.c crash.c join.c loop.c main.c ports.c reload.c
    PRIVATE settings socket PkgConfig::systemd)
install(TARGETS lightpathd DESTINATION bin)
