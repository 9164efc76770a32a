/* The state of a network and the life of its lightpaths: the one state machine that the daemon and
 * the simulator both run. It has no I/O, clock or global state.
 *
 * A command decides, and puts its results into effect at once, as changes. Each change gets the
 * next sequence number, and its record joins a journal, from which the owner makes it durable or
 * undoes it. A command that fails or is blocked has changed nothing.
 *
 * A lightpath stays at one address until it is torn down or the control is reconfigured. What it
 * points to lasts until it changes. */
#pragma once

#include "engine.h"
#include "moves.h"
#include "record.h"

struct control;

struct control_settings {
    struct network *network; /* borrowed; a reconfiguration leaves it for one of its own */
    const struct profile *profile;
    uint64_t seed;
    bool keeps_journal; /* without one, nothing can be undone, and so no link can be drained */

    /* For a control that is stored or reconfigured: `profile` as a document, and what reads one. */
    const char *profile_document;
    bool (*read_profile)(const char *document, struct profile *profile, struct error *error);

    uint32_t max_moves; /* of other lightpaths, to make room for one that would be blocked */
    const struct device_limits *devices; /* borrowed, or NULL; see control_use_devices */
    const struct engine *route_lender;   /* or NULL; see engine_borrow_routes */

    /* If set, is shown each change of a lightpath that lives on, just before it takes effect. */
    void (*on_revision)(void *context, const struct change *change);
    void *context;
};

/* The state begins without lightpaths, faults and reservations. */
struct control *control_create(const struct control_settings *settings, struct error *error);
void control_destroy(struct control *control);

/* Decides from now on with the plugins of `catalog`, which it borrows. `algorithm` is for requests
 * that name none. Until this is called, changes can be applied but no command can be given. */
bool control_use_plugins(struct control *control, const struct catalog *catalog,
                         const char *algorithm, struct error *error);

/* Checks that the default algorithm can work with the network and the profile. */
bool control_check_default(struct control *control, struct error *error);

/* Keeps later decisions within `limits`, which it borrows, and from now on gives each lightpath
 * that has a path a deployment. With NULL there are no devices, and no deployments. */
void control_use_devices(struct control *control, const struct device_limits *limits);

void control_set_max_moves(struct control *control, uint32_t max_moves);

/* ---- Looking. What these return is valid until the next change. */

/* Since the control was created. */
struct control_counters {
    uint64_t outcomes[OUTCOME_COUNT];
    uint64_t teardowns, hit, restored, moves;
};

struct control_status {
    const struct catalog *catalog;
    const char *algorithm; /* the default */
    uint32_t max_moves;
    bool has_devices;
    size_t lightpaths, failed, unprotected;
    const size_t *deployments; /* the number of lightpaths, by deployment */
    uint64_t last_id;
    const bool *down; /* by link */
    const struct faults *faults;
    const struct reservation *const *reservations; /* by link, first slot and core */
    size_t reservation_count;
    struct control_counters counters;
};

struct control_status control_status(const struct control *control);

/* It is made anew when the shape of the network changes. */
const struct engine *control_engine(const struct control *control);

const struct system *control_system(const struct control *control);

/* What the indexes in the change numbered `sequence` stand for. These last until it is forgotten,
 * and the profile is never written to. */
const struct network *control_network_at(const struct control *control, uint64_t sequence);
const struct profile *control_profile_at(const struct control *control, uint64_t sequence);

/* The number of the last change. */
uint64_t control_sequence(const struct control *control);

/* `error` may be NULL. */
const struct lightpath *control_find(const struct control *control, struct selector selector,
                                     struct error *error);

/* The lightpath with the lowest id above `id`, or NULL. */
const struct lightpath *control_next(const struct control *control, uint64_t id);

/* The one after a live `lightpath`, without a search. */
const struct lightpath *control_after(const struct control *control,
                                      const struct lightpath *lightpath);

/* ---- Lightpaths */

/* Looks up the route of `given`. It lasts until the next command. */
const struct lp_route *control_find_route(struct control *control, const struct placement *given,
                                          uint32_t source, struct error *error);

struct verdict {
    enum outcome outcome;
    const struct lightpath *lightpath; /* if it is accepted */
    bool existed;                      /* the lightpath was as it is asked for already */
    const struct algorithm *algorithm; /* that was asked for the working path, or NULL */
    uint64_t work;
};

/* Decides on a request. An accepted one that has not `existed` is only a proposal, without an id,
 * which lasts until the next command and borrows from `intent`. */
bool control_propose(struct control *control, const struct intent *intent, bool dry_run,
                     struct verdict *verdict, struct error *error);

/* See engine_show. */
void control_show(struct control *control, const struct demand *demand, engine_looker *look,
                  void *context);

/* The moves that the proposal or the defragmentation needs that has just been planned. */
const struct moves *control_planned_moves(const struct control *control);

/* Makes those moves, and sets up the proposal, other than in a dry run. */
const struct lightpath *control_admit(struct control *control, int64_t now_ms);

void control_teardown(struct control *control, const struct lightpath *lightpath);

/* Until this is called again with false, the commands that follow are a rehearsal: they leave the
 * algorithms as a dry run does. The caller then abandons their changes. */
void control_rehearse(struct control *control, bool rehearses);

/* Records how far the devices are with a lightpath, unless that is known. `cause` is for a failure.
 * A change of its paths makes it pending again by itself. */
void control_set_deployment(struct control *control, const struct lightpath *lightpath,
                            enum deployment deployment, const char *cause);

/* When the first lease ends, or 0 if there is none. */
uint64_t control_next_expiry(struct control *control);

/* Tears down up to `most` of the lightpaths whose lease has ended by `now_ms`. */
void control_expire(struct control *control, uint64_t now_ms, size_t most);

/* Changes the rate: in place if it can, then on the same route, then on any. It leaves a route or a
 * slot that was given only if it `may_move`. */
bool control_resize(struct control *control, const struct lightpath *lightpath, double gbps,
                    bool may_move, struct verdict *verdict, struct error *error);

/* Gives a lightpath the intent `wanted`, which must have its name, ends, directions and origin.
 * A new placement must say where it is, or fix less than the old. It moves as in a resize, and only
 * if a new rate or new constraints demand it. */
bool control_edit(struct control *control, const struct lightpath *lightpath,
                  const struct intent *wanted, bool may_move, struct verdict *verdict,
                  struct error *error);

/* Whether a lightpath keeps its constraints, and its signals work. The error says what is wrong. */
bool control_verify(struct control *control, const struct lightpath *lightpath,
                    struct error *error);

/* Says in a sentence why the last command was blocked. */
void control_explain(const struct control *control, char *out, size_t size);

struct defragmentation {
    size_t most_moves;

    /* The results. */
    double before, after; /* as engine_fragmentation gives it */
    bool cut_short;       /* by the limit on moves or on work */
};

/* Plans moves that lower the fragmentation. The plan lasts until the next command. */
void control_plan_defragmentation(struct control *control, struct defragmentation *job);

/* Makes the moves that have just been planned. */
void control_defragment(struct control *control);

/* ---- Failures */

/* Declares faults, and fails or switches the lightpaths that they hit; or declares their repair. */
bool control_set_faults(struct control *control, const struct fault *faults, size_t count,
                        bool down, struct error *error);

/* Seeks routes and backups for those waiting lightpaths that the latest changes may have helped.
 * Call it after each command. It stops after about the work of one hard request, and
 * control_is_restoring then says that there is more to do. If a plugin fails it still goes on, and
 * then returns that error. */
bool control_restore(struct control *control, struct error *error);
bool control_is_restoring(const struct control *control);

/* Whether any lightpath has failed, or lacks its backup. */
bool control_has_waiting(const struct control *control);

/* Whether some lightpaths wait although there may be room, and have not all been tried since the
 * last change. Under load they take turns; control_wake_doubtful has them all tried by
 * control_restore. */
bool control_has_doubtful(const struct control *control);
void control_wake_doubtful(struct control *control);

/* ---- The network */

bool control_add_node(struct control *control, const struct node *node, struct error *error);

/* Returns its index, or NO_INDEX. */
uint32_t control_add_link(struct control *control, const struct link *link, struct error *error);

struct removal {
    bool drain;             /* first move the lightpaths, and drop the reservations */
    bool allow_unprotected; /* even if that leaves some without their backup */

    /* The results. */
    uint64_t moved, unprotected;
};

/* A node goes with its links. */
bool control_remove_node(struct control *control, uint32_t node, struct removal *removal,
                         struct error *error);
bool control_remove_link(struct control *control, uint32_t link, struct removal *removal,
                         struct error *error);

bool control_reserve(struct control *control, const struct reservation *range, struct error *error);

/* Takes back the one with the link, core and first slot of `range`. */
bool control_unreserve(struct control *control, const struct reservation *range,
                       struct error *error);

/* A lightpath that cannot stay as it is on another network or profile. */
struct broken_lightpath {
    uint64_t id;
    const char *name; /* or NULL */
    const char *cause;
    bool stuck;       /* it cannot be moved either */
    bool unprotected; /* it can be moved, but then lacks its backup */
};

struct reconfiguration {
    struct system system; /* with a network that is aligned with the running one */
    const char *detail;   /* for the event */
    bool dry_run, may_move, allow_unprotected;

    /* The results, in `arena`. */
    struct arena *arena;
    bool possible; /* and so, unless it is a dry run, done */
    struct broken_lightpath *broken;
    size_t broken_count;
};

/* Verifies every lightpath on the new system, and takes that if none would break or all that would
 * can be moved. It is an error if a reservation does not fit. */
bool control_reconfigure(struct control *control, struct reconfiguration *job, struct error *error);

/* ---- The journal */

/* A point to go back to. It lasts until a later change is forgotten. */
struct savepoint {
    uint64_t sequence;
    struct control_counters counters;
    uint64_t last_id;
};

struct savepoint control_save(const struct control *control);

/* Ids stay spent: after a failed sync nobody can be sure that they are not on the disk. */
void control_undo(struct control *control, const struct savepoint *savepoint);

/* The same for changes that nobody has seen, so that their ids are free again. */
void control_abandon(struct control *control, const struct savepoint *savepoint);

/* The records of the changes after `sequence`, of which none may have been forgotten. They are
 * valid until the next change. */
struct records control_records(const struct control *control, uint64_t sequence);

/* Drops the changes up to `sequence` from the journal. They can then no longer be undone. */
void control_forget(struct control *control, uint64_t sequence);

/* Applies the records of another control, all or none, and enters them in the journal. It trusts
 * nothing in them, and needs no plugin. */
bool control_apply(struct control *control, struct records records, struct error *error);

/* The same for one change that is no record yet. */
bool control_take(struct control *control, const struct change *change, struct error *error);

/* Where a stored state left off. */
struct resumption {
    uint64_t sequence, last_id; /* of the last change, and the last that was given out */
    uint64_t network_digest;
    struct uuid uuid;
};

/* For building up a stored state. After control_resume, control_load checks and applies changes
 * that have no number. */
void control_resume(struct control *control, const struct resumption *resumption);
bool control_load(struct control *control, const struct change *change, struct error *error);

/* Within a commit a lightpath may be active on a link that has just gone down, but not after it.
 * This checks that for one that has been taken. */
bool control_check_links_up(const struct control *control, const struct lightpath *lightpath,
                            struct error *error);

/* Gives no new lightpath an id up to `last_id`. */
void control_spend_ids(struct control *control, uint64_t last_id);

/* ---- Snapshots: the whole state, as the changes that would build it. */

typedef bool control_visitor(void *context, const struct change *change, struct error *error);

/* Shows those changes until `visit` fails: the system, then faults, reservations and lightpaths. */
bool control_each_part(const struct control *control, control_visitor *visit, void *context,
                       struct error *error);

/* Appends their records. */
void control_write_snapshot(const struct control *control, struct bytes *out);

/* Takes the first of them, as record_read does. */
bool control_read_snapshot_system(struct records *records, struct arena *arena,
                                  struct change *change, struct error *error);

/* Returns a new control that has the state of a snapshot, and the devices of `control`. It trusts
 * nothing in the records. */
struct control *control_build_copy(const struct control *control, struct records snapshot,
                                   uint64_t sequence, struct error *error);

/* Takes the state of such a copy, and destroys that. The journal must be empty. */
void control_become(struct control *control, struct control *copy);

/* Deployments are not stored. This takes them from records that were applied before a restart. */
void control_recall_deployments(struct control *control, struct records records);
