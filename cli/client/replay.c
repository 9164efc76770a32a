/* lightpath replay */
#include <inttypes.h>
#include <signal.h>

#include "client_commands.h"
#include "interrupt.h"
#include "json_text.h"
#include "number.h"
#include "output_file.h"
#include "player.h"
#include "table.h"

static void print_totals(const struct player_totals *totals, bool json, FILE *out)
{
    double blocking = totals->requests ? (double)totals->blocked / (double)totals->requests : 0;
    uint64_t lost = totals->hit > totals->restored ? totals->hit - totals->restored : 0;
    if (json) {
        json_text_write(json_pack("{sI sI sf sI sf sI sI sI}", "requests", totals->requests,
                                  "blocked", totals->blocked, "blocking", blocking, "operations",
                                  totals->operations, "seconds", totals->seconds, "hit",
                                  totals->hit, "restored", totals->restored, "lost", lost),
                        out, true);
        return;
    }
    struct table table = {.alignment = "ll"};
    table_add(&table, "requests|%" PRIu64, totals->requests);
    table_add(&table, "blocked|%" PRIu64 " (%.3g %%)", totals->blocked, 100 * blocking);
    if (totals->hit)
        table_add(&table, "failures|%" PRIu64 " hit, %" PRIu64 " restored, %" PRIu64 " lost",
                  totals->hit, totals->restored, lost);
    table_add(&table, "operations|%" PRIu64 " in %.3f s (%.0f a second)", totals->operations,
              totals->seconds, (double)totals->operations / totals->seconds);
    table_print(&table, out);
}

static bool play_file(struct remote *remote, const struct network *network, const char *path,
                      const struct player_settings *settings, uint64_t requests)
{
    struct trace *trace = trace_open(path, network, &remote->error);
    if (!trace)
        return false;
    interrupt_catch();
    signal(SIGPIPE, SIG_IGN); /* the lightpaths must be removed even if nobody reads on */
    struct progress progress = progress_start("requests", requests);
    struct player_totals totals;
    bool ok = player_run(remote, network, trace, settings, &progress, &totals);
    progress_finish(&progress);
    trace_close(trace);
    if (!ok)
        return false;
    print_totals(&totals, remote->json, settings->decisions == stdout ? stderr : stdout);
    return !totals.interrupted ||
           fail(&remote->error, ERROR_SYSTEM, "interrupted; the replay's lightpaths are removed");
}

static bool replay(struct remote *remote, const char *path, const char *decisions,
                   struct player_settings *settings)
{
    struct error *error = &remote->error;
    struct network *network = remote_fetch_network(remote, NULL);
    uint64_t requests;
    bool ok = network && trace_check(path, network, &requests, error) &&
              (!decisions || (settings->decisions = output_file_open(decisions, path, error))) &&
              play_file(remote, network, path, settings, requests);
    network_destroy(network);
    return output_file_close(settings->decisions, decisions, ok, error);
}

int command_replay(char **argv)
{
    struct remote remote = {0};
    struct player_settings settings = {0};
    const char *decisions = NULL, *speed = NULL;
    const struct usage usage = {
        "lightpath replay", "TRACE",
        "Sends the setups and teardowns of a trace (\"-\" is standard input) to the daemon, as "
        "fast\n"
        "as it takes them. Removes its lightpaths when it ends or is interrupted.",
        1, 1};
    const struct option_spec options[] = {
        {"algorithm", "NAME[:K=V]", "instead of the daemon's default", .text = &settings.algorithm},
        {"protect", NULL, "each request also asks for a backup", .flag = &settings.protect},
        {"regenerate", NULL, "cut a request into segments if no transparent route will do",
         .flag = &settings.regenerate},
        {"speed", "X", "follow the clock instead: X seconds of the trace each second",
         .text = &speed},
        {"decisions", "FILE", "write each decision as a line of JSON", .text = &decisions},
        {"keep", NULL, "leave the lightpaths and faults that outlast the trace",
         .flag = &settings.keep},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    if (speed &&
        !number_parse_between(speed, "--speed", 1e-6, 1e12, &settings.speed, &remote.error))
        return remote_finish(&remote, fail_usage(&remote.error));
    return remote_finish(&remote, replay(&remote, operands.items[0], decisions, &settings));
}
