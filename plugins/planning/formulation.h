/* The two MILPs of the paper. They differ only in how a demand gets its route. */
#pragma once

#include "model.h"
#include "problem.h"

enum routing {
    ROUTING_BY_PATHS, /* PSP: one of the demand's options */
    ROUTING_BY_FLOW,  /* NPSP: any */
};

/* Where quality is no sum, a flow may take a format that does not work on its route. The model then
 * still gives a bound, but of its solution only the routes can be used. */
enum reading {
    READ_AS_SOLVED,
    READ_ROUTES_ONLY,
};

struct formulation {
    struct problem *problem;
    enum routing routing;
    struct model model; /* its first variable is the highest slot */
    struct demand_variables *demands;
    double big; /* more than any difference of slots */
};

/* About how many rows and variables there would be, with or without the `spectrum`. */
double formulation_size(const struct problem *problem, enum routing routing, bool spectrum);

/* Builds the model for plans from the problem's bound up to `height`. Without `spectrum` it has
 * just the routes and the load of each fibre, and is a relaxation. Free its model afterwards. */
struct formulation formulation_build(struct problem *problem, enum routing routing, bool spectrum,
                                     uint32_t height);

/* Reads the solution: each demand's option and, if the model has them, its core and slot. */
enum reading formulation_read(const struct formulation *formulation, struct spot *plan);
