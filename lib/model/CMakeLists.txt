# Plain data: no I/O, clock or global state.
lightpath_library(model
    SOURCES channel.c core_layout.c demand.c faults.c lightpath.c network.c network_compare.c
            span_params.c profile.c
    PUBLIC util plugin_api)
