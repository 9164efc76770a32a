/* lightpath simulate */
#include <stdlib.h>
#include <string.h>

#include "experiment.h"
#include "progress.h"
#include "results.h"
#include "simulate_commands.h"

struct command {
    struct simulate_options typed;
    bool json, csv;
    struct progress progress;
    struct experiment_caller caller;
};

static bool show_progress(void *context, uint64_t done, struct error *error)
{
    (void)error;
    struct command *command = context;
    command->progress.total = command->caller.total;
    progress_update(&command->progress, done);
    return true;
}

static void print_tables(const json_t *document, FILE *out)
{
    char *summary = results_summary(document);
    fprintf(out, "%s\n\n", summary);
    free(summary);
    struct table table = results_table(document);
    table_print(&table, out);
    table = results_priority_table(document);
    if (table.count) {
        fputc('\n', out);
        table_print(&table, out);
    }
}

static void print_results(void *context, json_t *document)
{
    struct command *command = context;
    progress_finish(&command->progress);
    bool is_taken =
        text_same(command->typed.decisions, "-") || text_same(command->typed.report, "-");
    FILE *out = is_taken ? stderr : stdout;
    if (command->json)
        json_text_write(json_incref(document), out, true);
    else if (command->csv)
        results_write_csv(document, out);
    else
        print_tables(document, out);
    fflush(stdout);
}

int command_simulate(char **argv)
{
    struct command command = {
        .progress = progress_start("requests", 0),
        .caller = {(const char *const *)argv + 1, .progress = show_progress,
                   .take_results = print_results, .context = &command},
    };
    const struct usage usage = {
        "lightpath simulate", "",
        "Runs each algorithm at each load on the same traffic, with the daemon's engine and "
        "plugins.\nWhat the options leave open about the traffic comes from the profile.",
        0, 0};
    const struct option_spec options[] = {
        SIMULATE_OPTIONS(command.typed),
        {"json", NULL, "print JSON", .flag = &command.json},
        {"csv", NULL, "print CSV", .flag = &command.csv},
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    struct error error;
    bool ok = command.json && command.csv ? fail(&error, ERROR_USAGE, "give either --json or --csv")
                                          : experiment_run(&command.typed, &command.caller, &error);
    progress_finish(&command.progress);
    return ok ? EXIT_SUCCESS : options_report(&error);
}
