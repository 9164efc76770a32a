lightpath_library(report
    SOURCES html.c plot.c
    PUBLIC util)
