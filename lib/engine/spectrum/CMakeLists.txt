lightpath_library(spectrum
    SOURCES half_slots.c pools.c spectrum.c vacancy.c
    PUBLIC routing)
