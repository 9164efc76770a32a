# What the programs run on, from their options.
lightpath_library(scenario
    SOURCES saved_state.c scenario.c scenario_notices.c
    PUBLIC loader state_formats traffic_formats
    PRIVATE db)
