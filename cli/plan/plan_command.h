/* The subcommand plan. It takes its own name and arguments, and returns the exit status. */
#pragma once

int command_plan(char **argv);
