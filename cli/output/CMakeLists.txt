lightpath_library(cli_output
    SOURCES output_file.c progress.c render.c render_deployment.c render_moves.c table.c
    PUBLIC proto text_formats
    PRIVATE report)
