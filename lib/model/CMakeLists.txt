# Plain data: no I/O, clock or global state.
lightpath_library(model
    SOURCES channel.c core_layout.c demand.c faults.c fields.c intent.c lightpath.c mode.c network.c
            network_align.c network_compare.c network_differences.c profile.c span_params.c system.c
    PUBLIC util plugin_api)
