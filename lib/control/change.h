/* A change: one result, which says all that it takes to apply it or to undo it. It is the unit that
 * is committed, and then announced as an event. record.h has its form as bytes. */
#pragma once

#include "lightpath.h"
#include "system.h"

/* The most that a reconfiguration may set the last id to. It leaves room for all that follow. */
#define CHANGE_HIGHEST_ID ((uint64_t)1 << 52)

/* In the order of the API's Event.Kind, which says what each means. Records hold these numbers, so
 * a new one goes at the end. */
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
    CHANGE_EDITED,
    CHANGE_RECONFIGURED,
    CHANGE_PENDING,
    CHANGE_INSTALLED,
    CHANGE_NOT_INSTALLED,
    CHANGE_MOVED,
    CHANGE_KINDS,
};

/* Indexed by kind, then NULL. */
extern const char *const change_kind_names[];

enum change_topic {
    TOPIC_LIGHTPATH,
    TOPIC_FAULT,
    TOPIC_NODE,
    TOPIC_LINK,
    TOPIC_RESERVATION,
    TOPIC_SYSTEM,
};

/* It borrows all that it points to. */
struct change {
    enum change_kind kind;
    const char *subject; /* the name of what has changed, unless that is a lightpath */
    const char *detail;  /* why or how, for people; or NULL */
    union {              /* by topic */
        struct {
            const struct lightpath *before, *after; /* one may be NULL */
        };
        enum fault_kind fault;
        struct {
            uint32_t index;
            union {
                const struct node *node;
                const struct link *link;
            };
        };
        const struct reservation *reservation;
        struct {
            const struct system *system; /* its network is only for network_copy to read */
            uint64_t last_id;            /* no new lightpath gets an id up to this */
        };
    };
};

static inline enum change_topic change_topic(enum change_kind kind)
{
    switch (kind) {
    case CHANGE_DOWN:
    case CHANGE_UP:
        return TOPIC_FAULT;
    case CHANGE_NODE_ADDED:
    case CHANGE_NODE_REMOVED:
        return TOPIC_NODE;
    case CHANGE_LINK_ADDED:
    case CHANGE_LINK_REMOVED:
        return TOPIC_LINK;
    case CHANGE_RESERVED:
    case CHANGE_UNRESERVED:
        return TOPIC_RESERVATION;
    case CHANGE_RECONFIGURED:
        return TOPIC_SYSTEM;
    default:
        return TOPIC_LIGHTPATH;
    }
}

static inline bool change_is_of_deployment(enum change_kind kind)
{
    return kind == CHANGE_PENDING || kind == CHANGE_INSTALLED || kind == CHANGE_NOT_INSTALLED;
}

/* The lightpath as the change leaves it, or as it last was. NULL for another topic. */
const struct lightpath *change_lightpath(const struct change *change);

/* The change that undoes `change`. A reconfiguration has none: the control keeps the old system for
 * as long as that can be undone. */
struct change change_inverse(const struct change *change);
