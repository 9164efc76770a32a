/* lightpath: finds the subcommand and runs it. */
#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "client_commands.h"
#include "log.h"
#include "options.h"
#include "plan_command.h"
#include "simulate_commands.h"
#include "text.h"
#include "tool_commands.h"

static const struct command {
    const char *name, *summary;
    int (*run)(char **argv);
    const char *heading; /* of the group that starts here */
} commands[] = {
    {"setup", "set up a lightpath", command_setup, "With a running lightpathd"},
    {"teardown", "tear lightpaths down", command_teardown, NULL},
    {"resize", "change a lightpath's rate", command_resize, NULL},
    {"edit", "change a lightpath's note, protection, constraints or expiry", command_edit, NULL},
    {"defragment", "move lightpaths to tidy the spectrum", command_defragment, NULL},
    {"show", "show one lightpath", command_show, NULL},
    {"list", "list the lightpaths", command_list, NULL},
    {"history", "show what has happened, and why", command_history, NULL},
    {"link", "list, cut, repair, add or remove links; reserve spectrum", command_link, NULL},
    {"node", "list, cut, repair, add or remove nodes", command_node, NULL},
    {"srlg", "list, cut or repair shared-risk groups", command_srlg, NULL},
    {"device", "list the devices, or show what they still lack", command_device, NULL},
    {"status", "show the daemon's network, load and counters", command_status, NULL},
    {"cluster", "show the members of the cluster, or hand the lead over", command_cluster, NULL},
    {"algorithms", "list the algorithms and their parameters", command_algorithms, NULL},
    {"watch", "print each change as it is committed", command_watch, NULL},
    {"replay", "send a trace of requests to the daemon", command_replay, NULL},
    {"netconf", "speak NETCONF on standard input and output, for sshd", command_netconf, NULL},
    {"reload", "have the daemon read its settings and plugins again", command_reload, NULL},
    {"reconfigure", "change to another network or profile while running", command_reconfigure,
     NULL},
    {"export", "write the whole state as JSON", command_export, NULL},
    {"import", "restore an export into an empty daemon", command_import, NULL},
    {"backup", "copy the database while it is in use", command_backup, NULL},
    {"simulate", "measure algorithms under random traffic or a trace", command_simulate,
     "Without a daemon"},
    {"trace", "write a trace of random requests", command_trace, NULL},
    {"plan", "place a set of demands in as little spectrum as possible", command_plan, NULL},
    {"network", "describe or convert a network", command_network, NULL},
    {"qot", "explain the noise on a route, or on one amplified line", command_qot, NULL},
    {"credential", "hash a password or make a token, for the configuration", command_credential,
     NULL},
};

static void print_help(FILE *out)
{
    fputs("usage: lightpath COMMAND [ARGUMENT]...\n", out);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (commands[i].heading)
            fprintf(out, "\n%s:\n", commands[i].heading);
        fprintf(out, "  %-12s %s\n", commands[i].name, commands[i].summary);
    }
    fputs("\n\"lightpath COMMAND --help\" tells more. The exit status is 0 when done, 1 on an "
          "error,\n"
          "2 on wrong usage and 3 when a request is blocked.\n",
          out);
}

/* Lets --socket PATH and --json come before the command too, by moving it in front of them. */
static void bring_command_forward(char **words)
{
    size_t at = 0;
    while (words[at] &&
           (strcmp(words[at], "--json") == 0 || text_starts_with(words[at], "--socket")))
        at += strcmp(words[at], "--socket") == 0 && words[at + 1] ? 2 : 1;
    char *command = words[at];
    if (command) {
        memmove(words + 1, words, at * sizeof *words);
        words[0] = command;
    }
}

static int dispatch(char **words)
{
    bring_command_forward(words);
    if (!words[0] || text_is_among(words[0], "help --help -h")) {
        if (words[0] && words[1]) {
            words[0] = words[1];
            words[1] = "--help";
        } else {
            print_help(words[0] ? stdout : stderr);
            return words[0] ? EXIT_SUCCESS : EXIT_USAGE;
        }
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("lightpath " LIGHTPATH_VERSION);
        return EXIT_SUCCESS;
    }
    struct suggestion suggestion = {.typed = words[0]};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(words[0], commands[i].name) == 0)
            return commands[i].run(words);
        suggestion_offer(&suggestion, commands[i].name);
    }
    log_info("no command \"%s\"%s", words[0], suggestion_phrase(&suggestion));
    fputs("Try \"lightpath --help\".\n", stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    if (argc < 1)
        return EXIT_USAGE;
    setlocale(LC_CTYPE, "C.UTF-8"); /* for the widths of names; numbers stay as in C */
    int status = dispatch(argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        log_info("cannot write the output: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return status;
}
