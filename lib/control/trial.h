/* Trying the state on another network and profile, in a control of its own. The running one is not
 * touched, so a refusal or a dry run changes nothing, not even what an algorithm has learnt. */
#pragma once

#include "control.h"

struct epoch;

/* A lightpath that cannot stay as it is. */
struct casualty {
    const struct lightpath *old; /* in the running control */
    bool working_broken;         /* and then it gives up its backup too */
    bool stuck;                  /* no move can help it */
    bool unprotected;            /* it has moved, but lost its backup */
    bool spared;                 /* the others that have moved let it stay after all */
    const char *cause;
};

struct trial {
    struct control *running, *control;
    struct arena *arena; /* for the causes */
    struct casualty *casualties;
    size_t count, capacity;
};

/* Puts all that fits in the new control, and lists the rest by rising id. Set `running` and
 * `arena`, and call trial_free whatever this returns. */
bool trial_begin(struct trial *trial, const struct epoch *epoch, struct error *error);

/* Finds the casualties new paths in the new control, and marks those that it cannot as stuck.
 * Those that then need not move are taken off the list. */
bool trial_move(struct trial *trial, bool allow_unprotected, struct error *error);

/* Whether a slot is at the same frequency in both controls. */
bool trial_keeps_frequencies(const struct trial *trial);

/* Takes from the casualty's lightpath in `control` what cannot stay. */
void trial_take_off(struct control *control, const struct casualty *casualty, const char *detail);

void trial_free(struct trial *trial);
