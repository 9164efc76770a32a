lightpath_library(http
    SOURCES # HTTP itself
            admission.c exchange.c http_server.c metrics.c pages.c
            # RESTCONF
            edits.c encode.c events.c library.c request_body.c resource.c restconf.c schema.c
            # the data that it serves
            lightpath_data.c network_data.c tapi_data.c tapi_request.c tapi_services.c tree.c
    PUBLIC north PkgConfig::yang
    PRIVATE text_formats PkgConfig::xml)
