add_subdirectory(workbook)
add_subdirectory(text)
add_subdirectory(network)
add_subdirectory(traffic)
add_subdirectory(state)

lightpath_library(formats
    SOURCES scenario.c
    PUBLIC loader state_formats traffic_formats)
