/* The ways of choosing slots on a route with which papers compare their own. */
#pragma once

#include <lightpath/plugin.h>

enum fit {
    FIT_FIRST,
    FIT_LAST,
    FIT_EXACT,
    FIT_BEST,
    FIT_RANDOM,
};

/* Takes what first fit has found, and moves it to the core and slot that `fit` prefers. */
void fit_move(struct lp_host *host, const struct lp_request *request, enum fit fit,
              struct lp_placement *placement);
