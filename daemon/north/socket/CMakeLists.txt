lightpath_library(socket
    SOURCES connection.c socket_server.c
    PUBLIC netconf_server north)
