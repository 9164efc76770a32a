lightpath_library(cli_tools
    SOURCES credential.c network.c qot.c qot_line.c qot_route.c route_report.c
    PRIVATE cli_output scenario engine net network_formats)
