# The state and its changes. No I/O, clock or global state.
lightpath_library(control
    SOURCES change.c constraints.c control.c drain.c failures.c given.c held.c instances.c intake.c
            journal.c leases.c record.c registry.c reroute.c resize.c restoration.c setup.c state.c
            topology.c waiting.c
    PUBLIC engine)
