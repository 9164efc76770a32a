lightpath_library(cli_tools
    SOURCES credential.c network.c qot.c qot_line.c qot_route.c route_report.c
    PUBLIC scenario PkgConfig::jansson
    PRIVATE cli_output engine net network_formats)
