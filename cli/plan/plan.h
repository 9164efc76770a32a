/* The parts of `lightpath plan`. */
#pragma once

#include "demand_file.h"
#include "planning.h"
#include "remote.h"
#include "scenario.h"
#include "table.h"

struct plan_job {
    struct scenario scenario;
    struct engine *engine;
    struct catalog *planners;
    struct algorithm *method;
    struct demand_list demands;
    struct channel **lit; /* what the daemon has, one fibre at a time */
    size_t lit_count, lit_capacity;

    FILE *model; /* or NULL */
    struct planning *planning;
    const struct plan *plan;
    const Lightpath__BatchResult *applied; /* or NULL */
};

/* plan_daemon.c. Errors go to `remote`. */

/* Sets the scenario's network and profile document to the daemon's. */
bool plan_fetch_system(struct plan_job *job, struct remote *remote);

/* Takes the links that are down, and the slots that are lit, into the engine. */
bool plan_fetch_state(struct plan_job *job, struct remote *remote);

/* Installs the plan as one batch, with names that begin with `prefix`. Sets `*blocked` if it was
 * refused because something else is now in its way. */
bool plan_apply(struct plan_job *job, struct remote *remote, const char *prefix, bool *blocked);

/* plan_output.c */
void plan_print(const struct plan_job *job, bool json, FILE *out);

struct table plan_table(const struct plan_job *job);

/* Prints a row for each demand, and logs the summary. */
void plan_print_csv(const struct plan_job *job, FILE *out);

/* Writes a sentence on the highest slot and the bound. */
void plan_summarise(const struct plan_job *job, char *out, size_t size);

/* plan_map.c: an <svg> element, in which a link is as thick as the slots that the plan puts on it.
 */
void plan_draw_map(const struct plan_job *job, FILE *out);

/* plan_report.c */
void plan_write_report(const struct plan_job *job, FILE *out);
