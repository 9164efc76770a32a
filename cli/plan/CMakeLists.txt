lightpath_library(cli_plan
    SOURCES plan.c plan_daemon.c plan_map.c plan_output.c plan_report.c
    PRIVATE cli_client plan report)
