/* lightpath plan */
#include "plan.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "clock.h"
#include "log.h"
#include "number.h"
#include "output_file.h"
#include "plan_command.h"
#include "plot.h"
#include "quantity.h"
#include "random.h"
#include "request_parse.h"

#define DEFAULT_SECONDS "15"

/* As typed. */
struct plan_options {
    struct scenario_options common;
    const char *demands, *all_pairs, *method, *seconds, *report, *model, *prefix;
    bool bidirectional, apply, csv;
};

static bool check_combination(const struct plan_options *options, struct error *error)
{
    const struct scenario_options *common = &options->common;
    const struct profile_overrides *overrides = &common->overrides;
    if (!options->demands == !options->all_pairs)
        return fail(error, ERROR_USAGE, "give either --demands FILE or --all-pairs GBPS");
    if (options->apply && (common->network || common->profile || common->equipment ||
                           common->transceiver || common->default_km || overrides->slots ||
                           overrides->cores || overrides->qot || overrides->crosstalk))
        return fail(
            error, ERROR_USAGE,
            "--apply plans on the daemon's own network and profile; leave out those settings");
    if (options->model && !text_ends_with(options->model, ".lp") &&
        !text_ends_with(options->model, ".mps"))
        return fail(error, ERROR_USAGE, "the name of the --model must end in .lp or .mps");
    if (options->report && plot_format_of(options->report) != PLOT_IN_PAGE)
        return fail(error, ERROR_USAGE,
                    "the --report of a plan is a page, so end its name in .html");
    return !options->report || output_file_check(options->report, options->demands, error);
}

static bool read_demands(struct plan_job *job, const struct plan_options *options,
                         struct error *error)
{
    const struct network *network = job->scenario.network;
    struct demand demand = {.bidirectional = options->bidirectional};
    bool ok = options->demands
                  ? demand_list_read(&job->demands, options->demands, network, error)
                  : (quantity_parse_rate(options->all_pairs, "--all-pairs", &demand.gbps, error) &&
                     demand_check_rate(demand.gbps, error)) ||
                        fail_usage(error);
    for (demand.source = 0; ok && options->all_pairs && demand.source < network->node_count;
         demand.source++) {
        for (demand.destination = demand.bidirectional ? demand.source : 0;
             ok && demand.destination < network->node_count; demand.destination++)
            ok = demand.source == demand.destination ||
                 demand_list_add(&job->demands, network, demand, error);
    }
    for (size_t i = 0; ok && i < job->demands.count; i++) {
        job->demands.items[i].bidirectional |= options->bidirectional;
        ok = demand_check(&job->demands.items[i], network, error) ||
             fail_in(error, "demand %zu", i + 1);
    }
    if (ok && options->apply && job->demands.count > REQUEST_MAX_REPEATS)
        return fail(error, ERROR_LIMIT, "--apply installs at most %d demands, and there are %zu",
                    REQUEST_MAX_REPEATS, job->demands.count);
    return ok && (job->demands.count || fail(error, ERROR_INVALID, "there are no demands"));
}

/* A planner takes each route's quality as given, whatever lies beside it. */
static bool make_engine(struct plan_job *job, struct error *error)
{
    struct profile *profile = &job->scenario.profile;
    if (profile->crosstalk)
        return fail(
            error, ERROR_INVALID,
            "planners know nothing of crosstalk, which profile %s checks; give --crosstalk off",
            profile->name);
    if (profile->qot == QOT_GN_LIVE) {
        log_info("planning under gn rather than gn-live: with the band taken as fully lit");
        profile->qot = QOT_GN;
    }
    job->engine = engine_create(job->scenario.network, profile, 0, error);
    return job->engine != NULL;
}

static bool prepare(struct plan_job *job, const struct plan_options *options, struct remote *remote)
{
    struct error *error = &remote->error;
    const struct words *folders = &options->common.plugin_dirs;
    if (options->csv && remote->json)
        return fail(error, ERROR_USAGE, "give either --csv or --json");
    return check_combination(options, error) &&
           (job->planners = catalog_load_planners(folders->items, folders->count, error)) &&
           (job->method = algorithm_create(job->planners, options->method, error)) &&
           (!options->model || job->method->entry->planner.writes_model ||
            fail(error, ERROR_USAGE, "%s has no model to write; psp-milp and npsp-milp do",
                 job->method->text)) &&
           (!options->apply || plan_fetch_system(job, remote)) &&
           scenario_load(&job->scenario, &options->common, error) &&
           read_demands(job, options, error) && make_engine(job, error) &&
           (!options->apply || plan_fetch_state(job, remote));
}

/* Returns whether it was interrupted. The signals are blocked, so that the solver cannot take them.
 */
static bool await(struct planning *planning, const sigset_t *signals, double seconds)
{
    bool terminal = isatty(STDERR_FILENO), interrupted = false;
    struct plan now = {0};
    for (unsigned turn = 1; !interrupted && !planning_poll(planning, &now); turn++) {
        if (terminal && turn % 20 == 0 && now.found)
            fprintf(stderr,
                    "\r\033[Khighest slot %u, lower bound %u, %.1f of %g s; Ctrl-C takes this plan",
                    now.highest_slot, now.lower_bound, now.seconds, seconds);
        interrupted = sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = 5000000}) > 0;
    }
    if (terminal)
        fputs("\r\033[K", stderr);
    return interrupted;
}

static bool search(struct plan_job *job, const struct plan_options *options, bool *interrupted,
                   struct error *error)
{
    struct planning_settings settings = {
        job->engine,
        job->method,
        job->demands.items,
        (uint32_t)job->demands.count,
        job->scenario.seed,
        .model_as_mps = options->model && text_ends_with(options->model, ".mps")};
    if (!number_parse_between(options->seconds, "--time-limit", 0.01, 1e7, &settings.seconds,
                              error))
        return fail_usage(error);
    if (options->model &&
        !(settings.model = output_file_open(options->model, options->demands, error)))
        return false;
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    job->planning = planning_start(&settings, error);
    if (job->planning) {
        *interrupted = await(job->planning, &signals, settings.seconds);
        job->plan = planning_finish(job->planning, error);
    }
    signal(SIGINT, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
    job->model = settings.model; /* ftell waits for a planner that is still writing it */
    return job->plan &&
           (!job->model || (ftell(job->model) > 0 && !ferror(job->model)) ||
            fail(error, ERROR_SYSTEM, "the model was not written to %s", options->model));
}

static bool apply(struct plan_job *job, const struct plan_options *options, struct remote *remote,
                  bool interrupted, bool *blocked)
{
    if (interrupted || job->plan->unserved)
        return fail(&remote->error, ERROR_CONFLICT, "nothing was applied, because %s",
                    interrupted ? "planning was interrupted" : "not every demand can be served");
    char prefix[32];
    struct random unique = random_stream((uint64_t)clock_unix_ms(), (uint64_t)getpid());
    snprintf(prefix, sizeof prefix, "plan-%08" PRIx32 "-", (uint32_t)random_next(&unique));
    return plan_apply(job, remote, options->prefix ? options->prefix : prefix, blocked);
}

static bool run(struct plan_job *job, const struct plan_options *options, struct remote *remote,
                bool *blocked)
{
    bool interrupted = false;
    if (!prepare(job, options, remote) || !search(job, options, &interrupted, &remote->error))
        return false;
    *blocked = job->plan->unserved != 0;
    bool ok = !options->apply || apply(job, options, remote, interrupted, blocked);
    FILE *out = options->report && strcmp(options->report, "-") == 0 ? stderr : stdout;
    if (options->csv)
        plan_print_csv(job, out);
    else
        plan_print(job, remote->json, out);
    FILE *report = options->report ? output_file_open(options->report, NULL, &remote->error) : NULL;
    if (report)
        plan_write_report(job, report);
    return output_file_close(report, options->report, ok && (report || !options->report),
                             &remote->error);
}

static void release(struct plan_job *job)
{
    if (job->model)
        fclose(job->model);
    for (size_t i = 0; i < job->lit_count; i++)
        engine_discard(job->engine, job->lit[i]);
    free(job->lit);
    free(job->demands.items);
    engine_destroy(job->engine);
    algorithm_destroy(job->method);
    catalog_destroy(job->planners);
    scenario_free(&job->scenario);
}

int command_plan(char **argv)
{
    struct remote remote = {0};
    struct plan_options typed = {.method = "best", .seconds = DEFAULT_SECONDS};
    const struct usage usage = {"lightpath plan", "(--demands FILE | --all-pairs GBPS)",
                                "Gives each demand a route, a format and slots, so that the "
                                "highest slot is as low as it can be.",
                                0, 0};
    const struct option_spec options[] = {
        {"demands", "FILE", "a list or matrix in CSV or Excel; GNPy, SNDlib or Net2Plan",
         .text = &typed.demands},
        {"all-pairs", "GBPS", "this rate from each node to each other", .text = &typed.all_pairs},
        {"bidirectional", NULL, "each demand takes the same slots both ways",
         .flag = &typed.bidirectional},
        {"method", "NAME[:K=V]", "best (default), spsr, blsa, bsr, psp-milp or npsp-milp",
         .text = &typed.method},
        {"algorithm", "NAME[:K=V]", "the same as --method", .text = &typed.method},
        {"time-limit", "S", "return the best plan after this long (default " DEFAULT_SECONDS ")",
         .text = &typed.seconds},
        {"report", "FILE.html", "write a page with a map, the spectrum and the demands",
         .text = &typed.report},
        {"model", "FILE.lp|.mps", "write the MILP for another solver", .text = &typed.model},
        {"apply", NULL, "plan around the daemon's lightpaths, and install all or nothing",
         .flag = &typed.apply},
        {"prefix", "TEXT", "name them TEXT1, TEXT2 and so on (default plan-XXXXXXXX-)",
         .text = &typed.prefix},
        {"csv", NULL, "print a row for each demand as CSV", .flag = &typed.csv},
        SCENARIO_OPTIONS(typed.common),
        REMOTE_OPTIONS(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    struct plan_job job = {0};
    bool blocked = false;
    int status = remote_finish(&remote, run(&job, &typed, &remote, &blocked));
    status = blocked ? EXIT_BLOCKED : status;
    if (!planning_destroy(job.planning))
        _exit(fflush(stdout) == 0 && !ferror(stdout) ? status : EXIT_FAILURE);
    release(&job);
    return status;
}
