add_subdirectory(text)
add_subdirectory(network)
add_subdirectory(traffic)

lightpath_library(formats
    SOURCES scenario.c
    PUBLIC loader traffic_formats)
