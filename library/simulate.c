/* Simulations, in this process or spread by an executor. */
#include <stdlib.h>

#include "call.h"
#include "experiment.h"
#include "network_file.h"

struct job {
    struct lp_call *call;
    const struct lp_executor *executor; /* or NULL */
    struct experiment_caller caller;
    uint64_t fingerprint; /* 0 until the first task */
    json_t *document;
};

static uint64_t mix_text(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = random_mix(hash ^ (unsigned char)*text);
    return hash;
}

/* A worker reads the files again, and may find others under the same names. */
static uint64_t take_fingerprint(const struct scenario *scenario,
                                 const struct traffic_model *traffic)
{
    char *network = network_to_document(scenario->network);
    uint64_t hash = mix_text(0, LIGHTPATH_VERSION);
    hash = mix_text(mix_text(hash, network), scenario->profile_document);
    free(network);
    for (size_t i = 0; i < traffic->pair_count; i++) {
        char pair[64];
        snprintf(pair, sizeof pair, "%u %u %.17g", traffic->pairs[i].source,
                 traffic->pairs[i].destination, traffic->pairs[i].gbps);
        hash = mix_text(hash, pair);
    }
    return hash;
}

static bool submit(void *context, const struct run_task *task, struct error *error)
{
    struct job *job = context;
    if (!job->fingerprint)
        job->fingerprint = take_fingerprint(job->caller.scenario, &job->caller.sweep->traffic);
    struct bytes bytes = {0};
    bytes_put_number(&bytes, job->fingerprint);
    run_task_write(task, &bytes);
    bool ok = !job->call->is_stopped &&
              job->executor->submit(job->executor->context, bytes.data, bytes.size);
    free(bytes.data);
    return ok || call_fail_stopped(job->call, error);
}

static bool collect(void *context, struct run_report *report, struct error *error)
{
    struct job *job = context;
    size_t size = 0;
    const uint8_t *bytes = job->executor->collect(job->executor->context, &size);
    if (!bytes || job->call->is_stopped)
        return call_fail_stopped(job->call, error);
    struct reader in = {bytes, bytes + size, NULL, false};
    run_report_read(report, &in);
    return (!in.broken && in.at == in.end) ||
           fail(error, ERROR_MALFORMED, "the executor gave back something other than a report");
}

static bool check_not_stopped(void *context, uint64_t done, struct error *error)
{
    (void)done;
    struct job *job = context;
    return !job->call->is_stopped || call_fail_stopped(job->call, error);
}

static void take_results(void *context, json_t *document)
{
    struct job *job = context;
    job->document = json_incref(document);
}

static bool read_options(const char *const *words, struct simulate_options *typed,
                         struct error *error)
{
    const struct option_spec table[] = {SIMULATE_OPTIONS(*typed), {0}};
    return options_read(table, words, error);
}

static bool check_spreadable(const struct simulate_options *typed, struct error *error)
{
    return (!typed->trace && !typed->decisions && !typed->jobs) ||
           fail(error, ERROR_USAGE, "--trace, --decisions and --jobs do not go with an executor");
}

const char *lp_simulate_by(struct lp_call *call, const char *const *options,
                           const struct lp_executor *executor)
{
    call_begin(call);
    struct job job = {call, executor,
                      .caller = {options, .progress = check_not_stopped,
                                 .take_results = take_results, .context = &job}};
    const struct sweep_delegate delegate = {submit, collect, &job};
    job.caller.delegate = executor ? &delegate : NULL;
    struct simulate_options typed = {0};
    bool ok = read_options(options, &typed, &call->error) &&
              (!executor || check_spreadable(&typed, &call->error)) &&
              experiment_run(&typed, &job.caller, &call->error);
    if (!ok && job.document) /* only the report has failed, which must not cost the results */
        log_warning("no report was written: %s", call->error.message);
    return call_end_with_json(call, job.document);
}

const char *lp_simulate(struct lp_call *call, const char *const *options)
{
    return lp_simulate_by(call, options, NULL);
}

static bool is_not_stopped(void *context, uint64_t more_requests)
{
    (void)more_requests;
    const struct lp_call *call = context;
    return !call->is_stopped;
}

static bool carry_out(struct lp_call *call, const struct scenario *scenario,
                      const struct sweep *sweep, struct reader *in, struct bytes *out)
{
    struct error *error = &call->error;
    uint64_t fingerprint = reader_number(in, UINT64_MAX);
    struct run_task task = run_task_read(in);
    if (in->broken)
        return fail(error, ERROR_MALFORMED, "this is no task of version " LIGHTPATH_VERSION);
    if (fingerprint != take_fingerprint(scenario, &sweep->traffic))
        return fail(error, ERROR_CONFLICT,
                    "a worker has another version of lightpath, or another network, profile or "
                    "matrix under the same name");
    struct run_report report = {0};
    bool ok = run_carry_out(&task, &sweep->settings, &sweep->traffic,
                            (struct run_watcher){is_not_stopped, call}, &report, error) &&
              (!call->is_stopped || call_fail_stopped(call, error));
    if (ok)
        run_report_write(&report, out);
    run_report_free(&report);
    return ok;
}

const void *lp_simulate_task(struct lp_call *call, const char *const *options, const void *task,
                             size_t task_size, size_t *report_size)
{
    call_begin(call);
    struct simulate_options typed = {0};
    struct scenario scenario = {0};
    struct experiment experiment = {0};
    struct arena arena = {0};
    struct reader in = {task, (const uint8_t *)task + task_size, &arena, false};
    struct bytes out = {0};
    bool ok = read_options(options, &typed, &call->error) &&
              check_spreadable(&typed, &call->error) &&
              scenario_load(&scenario, &typed.common, &call->error) &&
              sweep_options_apply(&typed, &scenario, &experiment, &call->error) &&
              carry_out(call, &scenario, &experiment.sweep, &in, &out);
    arena_free(&arena);
    traffic_model_free(&experiment.sweep.traffic);
    scenario_free(&scenario);
    call->result = out.data;
    *report_size = out.size;
    call_end(call, ok);
    return call->result;
}
