lightpath_library(spectrum
    SOURCES device_rules.c half_slots.c pools.c spectrum.c vacancy.c
    PUBLIC routing)
