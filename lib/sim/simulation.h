/* One run: a control and an algorithm, offered one request after another. */
#pragma once

#include "control.h"
#include "histogram.h"
#include "tally.h"

struct simulation_settings {
    const struct network *network;
    const struct profile *profile;
    const struct catalog *catalog;
    const char *algorithm;
    uint64_t seed;
    bool protect;    /* every request asks for a backup */
    bool regenerate; /* every request may be cut into segments */
    uint32_t max_moves;
    bool warms_up;     /* nothing counts until simulation_start_measuring */
    uint64_t requests; /* about how many will be measured, or 0 if that is not known */
    const struct engine *route_lender; /* or NULL; see engine_borrow_routes */

    /* If set, is shown each decision before it takes effect. */
    void (*observe)(void *context, const struct control *, const struct verdict *);
    void *context;
};

struct simulation;

/* Borrows what `settings` points to. */
struct simulation *simulation_create(const struct simulation_settings *settings,
                                     struct error *error);
void simulation_destroy(struct simulation *simulation);

/* Lets the lightpaths leave that are due, then takes `arrival`, which is not earlier than the
 * last. Fails if the plugin misbehaves. */
bool simulation_offer(struct simulation *simulation, const struct arrival *arrival,
                      struct error *error);

/* Lets the lightpaths leave that are due, and shows `look` the request `arrival`, which is to be
 * offered next. */
bool simulation_show(struct simulation *simulation, const struct arrival *arrival,
                     engine_looker *look, void *context, struct error *error);

/* Forgets what has been counted, and counts from the next arrival: the end of the warm-up. */
void simulation_start_measuring(struct simulation *simulation);

/* Returns what has been counted since the last sample. The caller frees it with tally_free. */
struct tally simulation_take_sample(struct simulation *simulation, bool last);

/* The time that decisions took since measuring began. In a long run only some are timed. */
const struct histogram *simulation_latency(const struct simulation *simulation);
