/* The subcommands that work on files alone. Each takes its own name and arguments, and returns the
 * exit status. */
#pragma once

int command_credential(char **argv);
int command_network(char **argv);
int command_qot(char **argv);
