#include "run.h"

#include "clock.h"
#include "outages.h"

enum {
    DRAWN_AT_ONCE = 32, /* so that the processor overlaps their logarithms */
    REPORT_EVERY = 512  /* requests */
};

struct run {
    struct simulation *simulation;
    struct traffic traffic;
    struct outages outages;
    struct run_watcher watcher;
    bool has_ended;
};

static uint64_t at_most(uint64_t value, uint64_t most)
{
    return value < most ? value : most;
}

static bool offer_some(struct run *run, uint64_t count, struct error *error)
{
    struct arrival arrivals[DRAWN_AT_ONCE];
    for (uint64_t i = 0; i < count; i++)
        traffic_next(&run->traffic, &arrivals[i]);
    for (uint64_t i = 0; i < count; i++) {
        if (!outages_offer(&run->outages, arrivals[i].time, run->simulation, error) ||
            !simulation_offer(run->simulation, &arrivals[i], error))
            return false;
    }
    return true;
}

static bool offer_many(struct run *run, uint64_t count, struct error *error)
{
    while (count && !run->has_ended) {
        uint64_t some = at_most(count, REPORT_EVERY);
        for (uint64_t done = 0; done < some; done += DRAWN_AT_ONCE) {
            if (!offer_some(run, at_most(some - done, DRAWN_AT_ONCE), error))
                return false;
        }
        run->has_ended = !run->watcher.goes_on(run->watcher.context, some);
        count -= some;
    }
    return true;
}

uint64_t run_seed(uint64_t seed, uint32_t number)
{
    return number ? random_stream(seed, number).state : seed;
}

bool run_carry_out(const struct run_task *task, const struct simulation_settings *settings,
                   const struct traffic_model *model, struct run_watcher watcher,
                   struct run_report *report, struct error *error)
{
    struct simulation_settings own_settings = *settings;
    own_settings.algorithm = task->algorithm;
    own_settings.requests = task->requests;
    own_settings.seed = run_seed(settings->seed, task->number);
    own_settings.warms_up = true;
    struct traffic_model own_model = *model;
    own_model.load = task->load;
    if (!task->has_outages)
        own_model.mean_up = 0;

    double start = clock_seconds();
    struct run run = {simulation_create(&own_settings, error), .watcher = watcher};
    if (!run.simulation)
        return false;
    traffic_start(&run.traffic, &own_model, settings->seed, task->number);
    outages_start(&run.outages, &own_model, settings->network, settings->seed, task->number);
    bool ok = offer_many(&run, task->warmup, error);
    simulation_start_measuring(run.simulation);
    for (uint32_t i = 0; ok && i < task->sample_count; i++) {
        ok = offer_many(&run, (task->requests + i) / task->sample_count, error);
        report->samples[i] = simulation_take_sample(run.simulation, i + 1 == task->sample_count);
    }
    report->latency = *simulation_latency(run.simulation);
    report->seconds = clock_seconds() - start;
    simulation_destroy(run.simulation);
    outages_free(&run.outages);
    return ok;
}

void run_report_free(struct run_report *report)
{
    for (size_t i = 0; i < RUN_MAX_SAMPLES; i++)
        tally_free(&report->samples[i]);
}
