lightpath_library(http
    SOURCES admission.c conditions.c events.c exchange.c http_server.c invocations.c metrics.c
            pages.c restconf.c url.c writes.c
    PUBLIC north tapi)
