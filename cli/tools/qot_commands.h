/* The two actions of lightpath qot. */
#pragma once

#include "scenario.h"

bool qot_line(const char *path, bool as_json, struct error *error);

struct route_options {
    struct scenario_options system;
    const char *mode; /* whose signal is followed through the elements, or NULL */
    bool json;
};

/* `nodes` has commas between them, or else ">". */
bool qot_route(const char *nodes, const struct route_options *options, struct error *error);
