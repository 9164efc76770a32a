/* A control that is given random commands of every kind, from a network without nodes on. */
#pragma once

#include "control.h"
#include "random.h"

struct machine {
    struct network *first_network; /* which the control borrows */
    struct control *control;
};

static inline const struct network *machine_network(const struct machine *machine)
{
    return control_system(machine->control)->network;
}

/* It has two cores of 28 slots. With a NULL `algorithm` it has no plugins. */
struct machine machine_create(const char *qot, const char *algorithm);
void machine_destroy(struct machine *machine);

/* Gives one command, and lets restoration run to its end. */
void machine_step(struct machine *machine, struct random *random);

/* Draws changes to the network and the profile, and asks for them. Returns whether they were made.
 */
bool machine_reconfigure(struct machine *machine, struct random *random);

/* Checks that two have the same network, lightpaths, faults, reservations, spectrum and noise. */
void machine_check_same(const struct machine *a, const struct machine *b);
