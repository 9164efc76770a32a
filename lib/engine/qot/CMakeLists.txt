lightpath_library(qot
    SOURCES comb_table.c gn.c interference.c line.c qot.c qot_explain.c qot_model.c raman.c
            route_signal.c zones.c
    PUBLIC equipment routing)
