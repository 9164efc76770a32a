lightpath_library(traffic_formats
    SOURCES demand_file.c demand_gnpy.c demand_graph.c demand_list.c demand_table.c node_alias.c
            trace_file.c
    PUBLIC network_formats)
