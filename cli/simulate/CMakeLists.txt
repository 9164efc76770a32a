lightpath_library(cli_simulate
    SOURCES results.c results_plots.c results_report.c results_text.c simulate.c sweep_options.c
            trace.c traffic_options.c
    PRIVATE cli_output scenario report sim)
