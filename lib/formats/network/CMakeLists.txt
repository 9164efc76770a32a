lightpath_library(network_formats
    SOURCES equipment_file.c gnpy_document.c gnpy_sheets.c gnpy_unused.c graph_document.c
            graph_length.c graph_net2plan.c graph_text.c graph_xml.c link_list.c network_csv.c
            network_file.c network_gnpy.c network_graph.c network_native.c network_remarks.c
            network_write.c profile_file.c profile_grid.c profile_modes.c
    PUBLIC text_formats
    PRIVATE equipment PkgConfig::xml)
