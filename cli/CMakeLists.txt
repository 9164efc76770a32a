lightpath_program(lightpath
    SOURCES main.c
            # one file for each subcommand
            algorithms.c list.c network.c qot.c replay.c setup.c show.c simulate.c status.c
            teardown.c trace.c watch.c
            # their parts, and what they share
            interrupt.c output_file.c player.c progress.c remote.c render.c results.c
            results_report.c results_text.c table.c traffic_options.c
    PRIVATE formats proto sim)
install(TARGETS lightpath DESTINATION bin)
