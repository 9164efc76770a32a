# What every front end needs on the event loop, and the socket API.
lightpath_library(front
    SOURCES access.c committer.c connection.c listener.c socket_server.c
    PUBLIC service net PkgConfig::event)
