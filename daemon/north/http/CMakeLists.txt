lightpath_library(http
    SOURCES ../../datastore/edits.c ../../datastore/encode.c ../../datastore/library.c
            ../../datastore/lightpath_data.c ../../datastore/network_data.c
            ../../datastore/payload.c ../../datastore/resource.c ../../datastore/schema.c
            ../../datastore/tapi/tapi_data.c ../../datastore/tapi/tapi_request.c
            ../../datastore/tapi/tapi_services.c ../../datastore/tree.c admission.c events.c
            exchange.c http_server.c metrics.c pages.c restconf.c
    PUBLIC north PkgConfig::yang
    PRIVATE text_formats PkgConfig::xml)
target_include_directories(http PUBLIC ../../datastore ../../datastore/tapi)
