lightpath_library(state_formats
    SOURCES export_entries.c export_read.c export_write.c profile_differences.c
    PUBLIC control network_formats)
