add_subdirectory(output)
add_subdirectory(client)
add_subdirectory(simulate)
add_subdirectory(plan)
add_subdirectory(tools)

lightpath_program(lightpath SOURCES main.c PRIVATE cli_client cli_plan cli_simulate cli_tools)
install(TARGETS lightpath DESTINATION bin)
