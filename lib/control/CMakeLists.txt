# The state and its changes. No I/O, clock or global state.
lightpath_library(control
    SOURCES change.c constraints.c control.c defragment.c deployment.c drain.c edit.c epochs.c
            failures.c given.c held.c instances.c intake.c intents.c journal.c leases.c moves.c
            reconfigure.c record.c registry.c reroute.c rescue.c restoration.c revision.c setup.c
            snapshot.c state.c topology.c trial.c trial_move.c verify.c waiting.c windows.c
    PUBLIC engine)
