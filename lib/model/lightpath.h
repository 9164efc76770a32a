/* What the controller records: lightpaths, reserved spectrum, and changes to its state. */
#pragma once

#include "demand.h"
#include "faults.h"

enum {
    LIGHTPATH_MAX_NOTE_BYTES = 4096
};

/* One version of a lightpath. A change makes a new one, which may share channels with the old. */
struct lightpath {
    uint64_t id; /* never reused; 0 in a dry run */
    char *name;  /* or NULL */
    struct demand demand;
    char *algorithm;        /* NULL if the request gave the route */
    bool default_algorithm; /* the request named none */
    char *constraints;      /* JSON with the fields of the API's Constraints, or NULL */
    char *note;             /* the client's own text, or NULL */
    int32_t priority;
    bool protect, no_restore;
    int64_t created_ms; /* since 1970, UTC */

    bool failed;
    struct channel *channel; /* NULL if it has failed, unless it waits for its own route */
    struct channel *backup;  /* or NULL */

    /* The service's bookkeeping, which is not stored. */
    uint64_t disjoint_from; /* an id from its constraints, or 0 */
    uint64_t tried_at;      /* the service's count of chances when it was last tried */
    bool hopeless, reported;
    uint32_t places[2]; /* in the service's rosters */
};

/* Slots of both fibres of a link that belong to someone else. */
struct reservation {
    uint32_t link, core; /* NO_INDEX for every core */
    uint32_t first_slot, slots;
    char *note; /* or NULL */
    struct channel **channels;
    uint32_t channel_count;
};

/* In the order of the API's Event.Kind, which says what each means. */
enum change_kind {
    CHANGE_CREATED,
    CHANGE_DELETED,
    CHANGE_FAILED,
    CHANGE_RESTORED,
    CHANGE_NOT_RESTORED,
    CHANGE_SWITCHED,
    CHANGE_BACKUP_LOST,
    CHANGE_BACKUP_FOUND,
    CHANGE_RESIZED,
    CHANGE_DOWN,
    CHANGE_UP,
    CHANGE_NODE_ADDED,
    CHANGE_NODE_REMOVED,
    CHANGE_LINK_ADDED,
    CHANGE_LINK_REMOVED,
    CHANGE_RESERVED,
    CHANGE_UNRESERVED,
    CHANGE_KINDS,
};

/* Indexed by kind, then NULL. */
extern const char *const change_kind_names[];

/* The unit that is committed to the store and then announced. */
struct change {
    enum change_kind kind;
    struct lightpath *before, *after; /* of a lightpath; one may be NULL */
    char *subject;                    /* otherwise, the name of what has changed */
    char *detail;                     /* why or how, for people; or NULL */
    union {
        enum fault_kind fault;
        uint32_t index; /* of a node or link */
        struct reservation *reservation;
    };
};

/* The lightpath as a change leaves it, or as it last was; NULL if the change is of something else.
 */
static inline const struct lightpath *change_lightpath(const struct change *change)
{
    return change->after ? change->after : change->before;
}
