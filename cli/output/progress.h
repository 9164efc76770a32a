/* A progress bar on standard error, drawn only if that is a terminal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress {
    const char *unit;
    uint64_t total; /* 0 if it is not known */
    bool enabled, drawn;
    double started, next_draw;
};

struct progress progress_start(const char *unit, uint64_t total);

/* Redraws the bar, at most ten times a second. */
void progress_update(struct progress *progress, uint64_t done);

/* Erases it. */
void progress_finish(struct progress *progress);
