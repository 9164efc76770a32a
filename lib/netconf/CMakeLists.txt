# NETCONF's framing and XML, for both directions.
lightpath_library(netconf
    SOURCES framing.c xml.c
    PUBLIC text_formats)
