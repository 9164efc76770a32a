/* All that `lightpath simulate` does but printing, so that the library can do it too. */
#pragma once

#include <jansson.h>

#include "sweep_options.h"

struct experiment_caller {
    const char *const *options; /* as they were given, for the record; they end with NULL */
    const struct sweep_delegate *delegate;                               /* or NULL */
    bool (*progress)(void *context, uint64_t done, struct error *error); /* as that of a sweep */

    /* Borrows the results, before any warnings of them and before the report is written. */
    void (*take_results)(void *context, json_t *document);
    void *context;

    /* These are set for the functions above. */
    uint64_t total; /* the requests to be done, or 0 if that is not known */
    const struct scenario *scenario;
    const struct sweep *sweep;
};

bool experiment_run(const struct simulate_options *options, struct experiment_caller *caller,
                    struct error *error);
