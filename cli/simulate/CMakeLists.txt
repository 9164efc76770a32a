lightpath_library(cli_simulate
    SOURCES experiment.c results.c results_plots.c results_report.c results_text.c simulate.c
            sweep_options.c trace.c traffic_options.c
    PUBLIC scenario sim PkgConfig::jansson
    PRIVATE cli_output report)
