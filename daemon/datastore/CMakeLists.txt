add_subdirectory(tapi)

# The YANG view and its edits. It knows nothing of HTTP.
lightpath_library(datastore
    SOURCES datastore.c edits.c encode.c library.c lightpath_data.c network_data.c payload.c
            resource.c schema.c tree.c
    PUBLIC service PkgConfig::yang
    PRIVATE text_formats PkgConfig::xml)
