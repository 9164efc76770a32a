/* The subcommands that talk to a daemon. Each takes its own name and arguments, and returns the
 * exit status. */
#pragma once

int command_algorithms(char **argv);
int command_backup(char **argv);
int command_cluster(char **argv);
int command_edit(char **argv);
int command_export(char **argv);
int command_history(char **argv);
int command_import(char **argv);
int command_link(char **argv);
int command_list(char **argv);
int command_netconf(char **argv);
int command_node(char **argv);
int command_reconfigure(char **argv);
int command_reload(char **argv);
int command_replay(char **argv);
int command_resize(char **argv);
int command_setup(char **argv);
int command_show(char **argv);
int command_srlg(char **argv);
int command_defragment(char **argv);
int command_device(char **argv);
int command_status(char **argv);
int command_teardown(char **argv);
int command_watch(char **argv);
