lightpath_library(formats
    SOURCES builtin.c csv_row.c csv_table.c demand_file.c document.c graph_text.c graph_xml.c html.c
            input.c json_text.c link_list.c network_csv.c network_file.c network_gnpy.c
            network_graph.c network_native.c network_write.c plot.c profile_file.c quantity.c
            scenario.c trace_file.c
    PUBLIC engine PkgConfig::yang PkgConfig::jansson ${CSV_LIBRARY}
    PRIVATE PkgConfig::xml)
