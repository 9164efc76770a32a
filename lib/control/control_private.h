/* What the parts of the control share. Each file calls only those that are named above it here. */
#pragma once

#include "control.h"
#include "instances.h"
#include "leases.h"
#include "waiting.h"

enum {
    DETAIL_BYTES = 1024
};

#define EXCHANGE(a, b)                                                                             \
    do {                                                                                           \
        __typeof__(a) first = (a);                                                                 \
        (a) = (b);                                                                                 \
        (b) = first;                                                                               \
    } while (0)

/* A reservation, with a channel for each core of each fibre. */
struct held_range {
    struct reservation range; /* first, so that the one leads to the other */
    uint32_t channel_count;
    struct channel *channels[];
};

struct journal {
    struct bytes records;
    size_t *starts; /* of each record; the last one is that of the change numbered `sequence` */
    size_t count, capacity;
};

/* The time from one reconfiguration to the next. An older one is kept for its changes that are
 * still in the journal. */
struct epoch {
    struct system system;
    struct profile profile;
    bool owns_network;
    uint64_t first_sequence; /* of the reconfiguration that began it */
    struct epoch *older;
};

struct control {
    struct control_settings settings;
    struct epoch *epoch;
    struct network *network; /* that of the epoch */
    struct engine *engine;
    struct instances instances;

    struct registry registry;
    struct leases leases;
    struct faults faults;
    bool *down; /* by link */
    struct held_range **ranges;
    size_t range_count, range_capacity;

    uint64_t sequence, last_id;
    uint64_t reshaped_at; /* the change that last took a node or link away, until it is forgotten */
    struct journal journal;
    struct control_counters counters;

    struct waiting waiting;
    struct retries {
        int64_t hinted_debt, turn_debt; /* work that has been spent on the doubtful */
        size_t next_turn;               /* a place in the waiting list */
        bool any_doubtful;
        uint64_t all_tried_at; /* the sequence number when they were last woken together */
    } retries;

    struct lightpath proposal;
    struct moves moves; /* that have been planned, and not yet made */
    bool rehearses;
    struct arena rescue_memory;
    struct arena proposal_memory, scratch; /* the latter is for one decision */
    char explanation[DETAIL_BYTES];        /* of a refusal, or empty if the engine has it */
};

/* ---- held.c: the channels that the state holds. */

static inline void held_reserve(struct engine *engine, struct path path)
{
    engine_reserve_all(engine, path.first);
}

static inline void held_release(struct engine *engine, struct path path)
{
    engine_release_all(engine, path.first);
}

/* Frees a path that is not reserved. */
static inline void held_discard(struct engine *engine, struct path path)
{
    engine_discard_all(engine, path.first);
}

/* Releases a channel for good, and lets the waiting lightpaths know. */
void held_give_up(struct control *control, struct channel *channel);

/* Takes the slots of a reservation, if they are free; or gives up those of one that exists. */
bool held_add_range(struct control *control, const struct reservation *range, struct error *error);
void held_remove_range(struct control *control, const struct reservation *range);

/* Checks that a reservation is free, and that a signal there would break no lit channel. */
bool held_try_range(struct control *control, const struct reservation *range, struct error *error);

/* The reservation with the link, core and first slot of `key`, or NULL. */
const struct reservation *held_find_range(const struct control *control,
                                          const struct reservation *key);

/* ---- control.c */

/* With all older ones. Accepts NULL. */
void epoch_destroy(struct epoch *epoch);

/* ---- state.c */

/* The one function that changes the state. In a change of a lightpath, `before` is the state's own,
 * and each path of `after` is either one of that, or else is free, and becomes the state's. Such a
 * change cannot fail. Others fail, having changed nothing, if they make no sense. */
bool state_apply(struct control *control, const struct change *change, struct error *error);

/* Two of its cases, for the hot path. The first returns the state's own copy. */
const struct lightpath *state_add_lightpath(struct control *control,
                                            const struct lightpath *lightpath);
void state_remove_lightpath(struct control *control, const struct lightpath *lightpath);

/* Makes the engine anew, for the network and the devices as they are now. */
bool state_rebuild_engine(struct control *control, struct error *error);

/* Gives a new control its faults. */
void state_copy_faults(struct control *control, const struct faults *faults);

/* Fails if a lightpath or a reservation uses a marked link. */
bool state_check_unused(const struct control *control, const bool *links, struct error *error);

/* Fails if a lightpath ends at `node`, or must pass it. */
bool state_check_node_unused(const struct control *control, uint32_t node, struct error *error);

/* ---- intake.c */

/* Checks a change that was not made here against the state, and applies it. */
bool intake_apply(struct control *control, const struct change *change, struct error *error);

/* Makes the engine's own channels for a stored path, which are not yet reserved. On failure `made`
 * has those up to then. */
bool intake_load_path(struct control *control, const struct intent *intent, struct path stored,
                      struct path *made, struct error *error);

/* Takes back `change`, which was the last. */
void intake_undo(struct control *control, const struct change *change);

/* ---- epochs.c */

/* Checks `system`, and copies it. */
struct epoch *epoch_create(const struct control *control, const struct system *system,
                           struct error *error);

/* Returns an empty control without a journal, which borrows from `epoch`. */
struct control *epoch_make_control(const struct control *control, const struct epoch *epoch,
                                   struct error *error);

/* Builds in `arena` a path of `from` in the numbers of `to`. Fails if a link or format is gone. */
bool epoch_translate(const struct control *from, const struct control *to, struct path path,
                     struct arena *arena, struct path *translated, struct error *error);
bool epoch_copy_reservations(const struct control *from, struct control *to, struct error *error);

/* Exchanges the networks, and all that is held on them. */
void epoch_exchange_states(struct control *control, struct control *other);

/* Applies a reconfiguration, unless something that is held does not fit; or undoes the last. */
bool epochs_advance(struct control *control, const struct change *change, struct error *error);
void epochs_go_back(struct control *control);

/* Drops those that no change after `sequence` needs. */
void epochs_forget(struct control *control, uint64_t sequence);

/* ---- journal.c */

/* Applies a change, and numbers and records it. */
bool journal_add(struct control *control, const struct change *change, struct error *error);

/* The same for the changes of a lightpath. The first returns the state's own copy. */
const struct lightpath *journal_create(struct control *control, struct lightpath *lightpath);
void journal_delete(struct control *control, const struct lightpath *lightpath, const char *detail);
void journal_revise(struct control *control, enum change_kind kind, const struct lightpath *before,
                    const struct lightpath *after, const char *detail);

/* Makes the moves that have been planned, in their order. */
void journal_make_moves(struct control *control, const char *detail);
void journal_make_room(struct control *control, uint64_t id);

/* ---- constraints.c and given.c: from a client's names to the engine's numbers. What these return
 * lasts until `scratch` is reset. */

/* Refuses constraints that could not be met even on an empty network, as the mistake that they are.
 */
bool constraints_check(struct control *control, const struct intent *intent, struct error *error);

/* Fills in the demand and the constraints of `request` for a lightpath as things are now. Names
 * that the network has lost are passed over, unless they are of nodes to pass. `avoided` marks more
 * links to keep off, or is NULL. */
bool constraints_make_request(struct control *control, const struct lightpath *lightpath,
                              const bool *avoided, struct path_request *request,
                              struct error *error);

/* Looks up the names of a placement whose route starts at `source`. What it leaves open becomes
 * NO_INDEX. */
const struct lp_placement *given_resolve(struct control *control, const struct placement *given,
                                         uint32_t source, struct error *error);

/* Whether `path` is on the route of `placement`; and whether it also agrees with all
 * else that `placement` fixes. */
bool given_route_is(const struct lp_placement *placement, struct path path);
bool given_matches(const struct lp_placement *placement, struct path path);

/* ---- intents.c */

/* Checks all of `intent` but the names in its constraints, and puts it in the form that is kept.
 * That lasts until the next call. */
bool intents_settle(struct control *control, struct intent *intent, struct error *error);

/* For an intent with constraints: checks that the lightpath to keep apart from exists. */
bool intents_check_partner(const struct control *control, const struct intent *intent,
                           struct error *error);

/* ---- setup.c */

/* Checks that the placement of `wanted` fixes no more than the old one did, or says where the
 * lightpath is; and puts it in the form that is kept, as intents_settle does. */
bool setup_restate_placement(struct control *control, const struct lightpath *lightpath,
                             struct intent *wanted, struct error *error);

/* ---- reroute.c: new paths for a lightpath that exists. Each resets `scratch`. */

/* The request for its working path, or with `for_backup` for one beside that. */
bool reroute_make_request(struct control *control, const struct lightpath *lightpath,
                          bool for_backup, const bool *avoided, struct path_request *request,
                          struct error *error);

/* Decides on a working path, and a backup if `protect`: as it was given if that is free, and
 * otherwise by its algorithm. */
bool reroute_working(struct control *control, const struct lightpath *lightpath,
                     const bool *avoided, bool protect, struct decision *decision,
                     struct error *error);

/* Sets the algorithm of a request for an existing lightpath, and makes it a dry run. */
void reroute_choose_algorithm(struct control *control, const struct intent *intent,
                              struct path_request *request);

/* Decides on a backup for its working path, as the decision's `channel`. */
bool reroute_backup(struct control *control, const struct lightpath *lightpath, const bool *avoided,
                    struct decision *decision, struct error *error);

/* NULL, or a note for the event if the lightpath's own algorithm is no longer there. */
const char *reroute_stand_in(struct control *control, const struct lightpath *lightpath);

/* ---- rescue.c */

/* Whether moves are allowed, and could help against this refusal. */
bool rescue_may_help(const struct control *control, const struct decision *decision);

/* For a request that has been refused as a dry run, with that `decision`. Decides it again, for
 * real unless it is a dry run. If it then has a channel, that needs the control's `moves` first. */
bool rescue_request(struct control *control, const struct lightpath *subject,
                    const struct path_request *request, struct decision *decision,
                    struct error *error);

/* Decides on the request of the proposal, with moves if need be. */
bool rescue_decide(struct control *control, const struct path_request *request,
                   struct decision *decision, struct error *error);

/* ---- verify.c. Each resets `scratch`, and says in its error what is wrong. */

/* Whether the route of `path` would do for `lightpath`, as its working path or as its backup. */
bool verify_route(struct control *control, const struct lightpath *lightpath, struct path path,
                  bool as_backup, struct error *error);

/* Whether its working path or its backup, if it has that, keeps all constraints and has a signal
 * that works. */
bool verify_path(struct control *control, const struct lightpath *lightpath, bool backup,
                 struct error *error);

/* ---- revision.c */

/* Gives `after`, which is `old` with another rate or other constraints, paths of its own: in place
 * if it can, then on the same route, then on any. Without them the verdict has no lightpath. */
bool revision_decide(struct control *control, const struct lightpath *old, struct lightpath *after,
                     bool may_move, struct verdict *verdict, struct error *error);

/* Keeps the engine's explanation of a refusal, after `prefix`. */
void revision_explain(struct control *control, const char *prefix);

/* ---- failures.c */

/* Declares a fault or its repair, unless that would change nothing. */
void failures_declare(struct control *control, const struct fault *fault, bool down);

/* Drops what `lightpath` has on the marked links, by switching over if it can. `state` says what is
 * wrong with them, like "down". */
void failures_take_hit(struct control *control, const struct lightpath *lightpath,
                       const bool *marks, const char *state);

/* ---- drain.c */

/* Moves all lightpaths off the marked links. On failure the caller must undo. */
bool drain_links(struct control *control, const bool *links, struct removal *removal,
                 struct error *error);
