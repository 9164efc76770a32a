lightpath_library(cli_client
    SOURCES algorithms.c backup.c changes.c cluster.c constraint_options.c decide.c defragment.c
            device.c edit.c export.c history.c interrupt.c lease.c link.c list.c list_csv.c
            netconf.c node.c parts.c player.c reconfigure.c reload.c remote.c replay.c resize.c
            setup.c show.c srlg.c status.c tcp_connect.c teardown.c watch.c
    PUBLIC cli_output scenario
    PRIVATE db net sim)
