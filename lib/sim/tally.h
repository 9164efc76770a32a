/* What a simulation counts, and the metrics that follow from it. Each metric is a ratio of two
 * sums. */
#pragma once

#include "engine.h"
#include "estimate.h"

enum sum {
    /* over requests */
    SUM_REQUESTS,
    SUM_GBPS,
    SUM_BLOCKED,
    SUM_BLOCKED_GBPS,
    SUM_HOPS,
    SUM_KM,
    SUM_REGENERATIONS,
    SUM_MOVES,
    SUM_MOVERS, /* requests that were admitted by moves */
    SUM_ROUTES, /* asked of the router */
    SUM_CACHED_ROUTES,
    SUM_OUTCOMES,                                    /* requests, by outcome */
    SUM_OUTCOME_GBPS = SUM_OUTCOMES + OUTCOME_COUNT, /* the same in Gb/s */

    /* over time */
    SUM_TIME = SUM_OUTCOME_GBPS + OUTCOME_COUNT,
    SUM_SLOT_TIME,
    SUM_USED_SLOT_TIME,
    SUM_SIGNAL_SLOT_TIME,
    SUM_LIGHTPATH_TIME,
    SUM_GBPS_TIME,

    /* over looks at the spectrum, and over the ends of runs */
    SUM_LOOKS,
    SUM_FRAGMENTATION,
    SUM_ENDS,
    SUM_FINAL_SLOTS,
    SUM_FINAL_FRAGMENTATION,
    SUM_COUNT,
};

/* Rates are told apart to the whole Gb/s up to 1000, and to about 2 % above. */
enum {
    RATE_CLASSES = 1302
};

struct rate_tally {
    uint32_t index; /* of the class */
    double least_gbps, most_gbps;
    double requests, blocked;
};

uint32_t tally_rate_class(double gbps);

/* What failures have done to the lightpaths of one priority. */
struct priority_tally {
    int32_t priority;
    double hit, restored;
};

/* The highest priority comes first. A zeroed list is empty. */
struct priority_tallies {
    struct priority_tally *items;
    size_t count, capacity;
};

/* Adds it if it is not there. It is valid until the next call. */
struct priority_tally *tally_of_priority(struct priority_tallies *tallies, int32_t priority);

/* One sample: a run, or a part of one. */
struct tally {
    double sums[SUM_COUNT];
    struct rate_tally *rates; /* the classes that had requests, in order */
    uint32_t rate_count;
    struct priority_tallies priorities;
};

void tally_free(struct tally *tally);

struct metric {
    const char *key; /* NULL ends the table */
    enum sum numerator, denominator;
};

extern const struct metric metrics[];

struct estimate tally_estimate(const struct tally *samples, size_t count, enum sum numerator,
                               enum sum denominator);

/* Whether this ratio is a share of the requests, by number or by Gb/s. */
static inline bool tally_is_share(enum sum numerator, enum sum denominator)
{
    return (denominator == SUM_REQUESTS || denominator == SUM_GBPS) && numerator != SUM_MOVES;
}

enum {
    MOST_RATE_GROUPS = 100
};

struct rate_group {
    double least_gbps, most_gbps;
    struct estimate blocking;
};

/* Blocking for each rate or, if there are more than MOST_RATE_GROUPS, for ten ranges of rates.
 * Returns the number of groups. */
size_t tally_by_rate(const struct tally *samples, size_t count,
                     struct rate_group groups[MOST_RATE_GROUPS]);
