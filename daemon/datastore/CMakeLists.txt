add_subdirectory(tapi)

# The YANG view and its edits. It knows nothing of HTTP.
lightpath_library(datastore
    SOURCES datastore.c encode.c entries.c known.c library.c lightpath_data.c lightpath_entry.c
            network_data.c patch.c payload.c resource.c rpcs.c schema.c subtree.c tree.c
    PUBLIC netconf service PkgConfig::yang)
