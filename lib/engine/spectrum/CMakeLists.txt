lightpath_library(spectrum
    SOURCES spectrum.c vacancy.c
    PUBLIC routing)
