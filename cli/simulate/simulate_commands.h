/* The subcommands that make and simulate traffic. Each takes its own name and arguments, and
 * returns the exit status. */
#pragma once

int command_simulate(char **argv);
int command_trace(char **argv);
