lightpath_library(cli_tools
    SOURCES credential.c network.c qot.c
    PRIVATE cli_output scenario engine net network_formats)
