#include "tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

const struct metric metrics[] = {
    {"blocking", SUM_BLOCKED, SUM_REQUESTS},
    {"bandwidth_blocking", SUM_BLOCKED_GBPS, SUM_GBPS},
    {"spectrum_utilisation", SUM_USED_SLOT_TIME, SUM_SLOT_TIME},
    {"resource_utilisation", SUM_SIGNAL_SLOT_TIME, SUM_SLOT_TIME},
    {"fragmentation", SUM_FRAGMENTATION, SUM_LOOKS},
    {"slots_used", SUM_USED_SLOT_TIME, SUM_TIME},
    {"carried_load", SUM_LIGHTPATH_TIME, SUM_TIME},
    {"carried_gbps", SUM_GBPS_TIME, SUM_TIME},
    {"mean_hops", SUM_HOPS, SUM_OUTCOMES + OUTCOME_ACCEPTED},
    {"mean_km", SUM_KM, SUM_OUTCOMES + OUTCOME_ACCEPTED},
    {"moves_per_request", SUM_MOVES, SUM_REQUESTS},
    {"admitted_by_moves", SUM_MOVERS, SUM_REQUESTS},
    {"mean_regenerations", SUM_REGENERATIONS, SUM_OUTCOMES + OUTCOME_ACCEPTED},
    {"cache_hits", SUM_CACHED_ROUTES, SUM_ROUTES},
    {"final_slots_used", SUM_FINAL_SLOTS, SUM_ENDS},
    {"final_fragmentation", SUM_FINAL_FRAGMENTATION, SUM_ENDS},
    {0},
};

uint32_t tally_rate_class(double gbps)
{
    if (gbps > 1000)
        return 1001 + (uint32_t)(100 * log10(gbps / 1000));
    uint32_t whole = (uint32_t)gbps;
    return whole + (whole < gbps);
}

struct priority_tally *tally_of_priority(struct priority_tallies *tallies, int32_t priority)
{
    size_t at = 0;
    for (size_t end = tallies->count; at < end;) {
        size_t middle = (at + end) / 2;
        if (tallies->items[middle].priority > priority)
            at = middle + 1;
        else
            end = middle;
    }
    if (at == tallies->count || tallies->items[at].priority != priority) {
        RESERVE(tallies->items, tallies->capacity, tallies->count + 1);
        memmove(tallies->items + at + 1, tallies->items + at,
                (tallies->count++ - at) * sizeof *tallies->items);
        tallies->items[at] = (struct priority_tally){.priority = priority};
    }
    return &tallies->items[at];
}

void tally_free(struct tally *tally)
{
    free(tally->rates);
    free(tally->priorities.items);
}

struct estimate tally_estimate(const struct tally *samples, size_t count, enum sum numerator,
                               enum sum denominator)
{
    struct estimate estimate = {0};
    for (size_t i = 0; i < count; i++)
        estimate_add(&estimate, samples[i].sums[numerator], samples[i].sums[denominator]);
    return estimate;
}

/* Sets `group_of`, by class, for the classes that occur. Returns the number of groups. */
static size_t assign_groups(const struct tally *samples, size_t count, size_t *group_of)
{
    bool occurs[RATE_CLASSES] = {false};
    size_t classes = 0;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j < samples[i].rate_count; j++) {
            classes += !occurs[samples[i].rates[j].index];
            occurs[samples[i].rates[j].index] = true;
        }
    }
    size_t groups = classes > MOST_RATE_GROUPS ? 10 : classes;
    for (size_t index = 0, rank = 0; classes && index < RATE_CLASSES; index++)
        group_of[index] = occurs[index] ? rank++ * groups / classes : 0;
    return groups;
}

size_t tally_by_rate(const struct tally *samples, size_t count,
                     struct rate_group groups[MOST_RATE_GROUPS])
{
    size_t group_of[RATE_CLASSES] = {0}, group_count = assign_groups(samples, count, group_of);
    for (size_t group = 0; group < MOST_RATE_GROUPS; group++)
        groups[group] = (struct rate_group){.least_gbps = INFINITY};
    for (size_t i = 0; i < count; i++) {
        double requests[MOST_RATE_GROUPS] = {0}, blocked[MOST_RATE_GROUPS] = {0};
        for (uint32_t j = 0; j < samples[i].rate_count; j++) {
            const struct rate_tally *rate = &samples[i].rates[j];
            size_t group = group_of[rate->index];
            groups[group].least_gbps = fmin(groups[group].least_gbps, rate->least_gbps);
            groups[group].most_gbps = fmax(groups[group].most_gbps, rate->most_gbps);
            requests[group] += rate->requests;
            blocked[group] += rate->blocked;
        }
        for (size_t group = 0; group < group_count; group++)
            estimate_add(&groups[group].blocking, blocked[group], requests[group]);
    }
    return group_count;
}
