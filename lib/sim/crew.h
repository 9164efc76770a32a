/* Carrying out the runs that a sweep lacks: on threads, or by its delegate. */
#pragma once

#include "sweep.h"

struct crew_job {
    struct sweep_point *point; /* that gets the results, and has room for them */
    struct run_task task;
};

bool crew_run(struct sweep *sweep, const struct crew_job *jobs, size_t count, struct error *error);
