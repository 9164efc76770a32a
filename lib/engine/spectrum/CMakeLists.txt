lightpath_library(spectrum
    SOURCES spectrum.c
    PUBLIC routing)
