lightpath_program(lightpath
    SOURCES main.c
            # one file for each subcommand
            algorithms.c backup.c credential.c history.c link.c list.c network.c node.c plan.c qot.c
            replay.c resize.c setup.c show.c simulate.c srlg.c status.c teardown.c trace.c watch.c
            # their parts, and what they share
            changes.c dial.c interrupt.c output_file.c plan_daemon.c plan_output.c plan_report.c
            player.c progress.c remote.c render.c results.c results_report.c results_text.c table.c
            traffic_options.c
    PRIVATE db formats net plan proto report sim)
install(TARGETS lightpath DESTINATION bin)
