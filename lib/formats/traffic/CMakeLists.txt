lightpath_library(traffic_formats
    SOURCES demand_file.c trace_file.c
    PUBLIC network_formats)
