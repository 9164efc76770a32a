lightpath_library(tapi
    SOURCES streams.c tapi_connections.c tapi_context.c tapi_entry.c tapi_names.c
            tapi_notifications.c tapi_paths.c tapi_request.c tapi_routing.c tapi_rpcs.c
            tapi_services.c tapi_terms.c tapi_topology.c
    PUBLIC datastore
    PRIVATE net)
