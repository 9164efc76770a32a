lightpath_library(network_formats
    SOURCES graph_text.c graph_xml.c link_list.c network_csv.c network_file.c network_gnpy.c
            network_graph.c network_native.c network_write.c profile_file.c
    PUBLIC text_formats
    PRIVATE PkgConfig::xml)
