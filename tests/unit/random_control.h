/* A control that is given random commands of every kind, from a network without nodes on. */
#pragma once

#include "control.h"
#include "random.h"

struct machine {
    struct network *network;
    struct control *control;
};

/* With a NULL `algorithm` it has no plugins. */
struct machine machine_create(const struct profile *profile, const char *algorithm);
void machine_destroy(struct machine *machine);

/* Gives one command, and lets restoration run to its end. */
void machine_step(struct machine *machine, struct random *random);

/* Checks that two have the same network, lightpaths, faults, reservations, spectrum and noise. */
void machine_check_same(const struct machine *a, const struct machine *b);
