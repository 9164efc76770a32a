add_subdirectory(netconf)
add_subdirectory(drivers)

lightpath_library(south
    SOURCES add_drop.c circuit.c device.c difference.c installation.c inventory.c inventory_file.c
            lines.c reconciler.c removal.c south.c targets.c wiring.c
    PUBLIC commit drivers)
