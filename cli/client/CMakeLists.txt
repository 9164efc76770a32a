lightpath_library(cli_client
    SOURCES algorithms.c backup.c changes.c tcp_connect.c history.c interrupt.c link.c list.c node.c
            player.c remote.c replay.c resize.c setup.c show.c srlg.c status.c teardown.c watch.c
    PUBLIC cli_output formats
    PRIVATE db net sim)
