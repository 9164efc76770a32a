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

/* A kind of machine is a QoT model, for two cores of 28 slots, a profile in tests/data, or
 * "devices" for gn with their limits. This goes round those that differ most. */
const char *machine_kind(uint64_t number);

/* Loads the profile of a kind, and returns its document. If the kind is a QoT model, that is the
 * built-in profile `base` with so many `slots`. */
char *machine_profile(const char *kind, const char *base, const char *slots,
                      struct profile *profile);

/* With a NULL `algorithm` it has no plugins. */
struct machine machine_create(const char *kind, const char *algorithm);
void machine_destroy(struct machine *machine);

/* Gives one command, and lets restoration run to its end. */
void machine_step(struct machine *machine, struct random *random);

/* Checks that each lightpath is what it asks for. */
void machine_verify(struct machine *machine);

/* Draws changes to the network and the profile, and asks for them. Returns whether they were made.
 */
bool machine_reconfigure(struct machine *machine, struct random *random);

/* Checks that two have the same network, lightpaths, faults, reservations, spectrum and noise. */
void machine_check_same(const struct machine *a, const struct machine *b);
