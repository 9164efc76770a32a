lightpath_library(qot
    SOURCES gn.c interference.c line.c qot.c
    PUBLIC routing)
