#include "change.h"

const char *const change_kind_names[] = {
    [CHANGE_CREATED] = "created",
    [CHANGE_DELETED] = "deleted",
    [CHANGE_FAILED] = "failed",
    [CHANGE_RESTORED] = "restored",
    [CHANGE_NOT_RESTORED] = "not_restored",
    [CHANGE_SWITCHED] = "switched",
    [CHANGE_BACKUP_LOST] = "backup_lost",
    [CHANGE_BACKUP_FOUND] = "backup_found",
    [CHANGE_RESIZED] = "resized",
    [CHANGE_DOWN] = "down",
    [CHANGE_UP] = "up",
    [CHANGE_NODE_ADDED] = "node_added",
    [CHANGE_NODE_REMOVED] = "node_removed",
    [CHANGE_LINK_ADDED] = "link_added",
    [CHANGE_LINK_REMOVED] = "link_removed",
    [CHANGE_RESERVED] = "reserved",
    [CHANGE_UNRESERVED] = "unreserved",
    [CHANGE_EDITED] = "edited",
    [CHANGE_RECONFIGURED] = "reconfigured",
    [CHANGE_PENDING] = "pending",
    [CHANGE_INSTALLED] = "installed",
    [CHANGE_NOT_INSTALLED] = "not_installed",
    [CHANGE_MOVED] = "moved",
    NULL,
};

const struct lightpath *change_lightpath(const struct change *change)
{
    if (change_topic(change->kind) != TOPIC_LIGHTPATH)
        return NULL;
    return change->after ? change->after : change->before;
}

static enum change_kind opposite(enum change_kind kind)
{
    static const enum change_kind pairs[][2] = {
        {CHANGE_CREATED, CHANGE_DELETED},         {CHANGE_DOWN, CHANGE_UP},
        {CHANGE_NODE_ADDED, CHANGE_NODE_REMOVED}, {CHANGE_LINK_ADDED, CHANGE_LINK_REMOVED},
        {CHANGE_RESERVED, CHANGE_UNRESERVED},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (pairs[i][0] == kind)
            return pairs[i][1];
        if (pairs[i][1] == kind)
            return pairs[i][0];
    }
    /* A miss that is taken back must be reported anew, as after a cut. */
    return kind == CHANGE_NOT_RESTORED ? CHANGE_FAILED : kind;
}

struct change change_inverse(const struct change *change)
{
    struct change inverse = *change;
    inverse.kind = opposite(change->kind);
    if (change_topic(change->kind) == TOPIC_LIGHTPATH) {
        inverse.before = change->after;
        inverse.after = change->before;
    }
    return inverse;
}
