#include "lightpath.h"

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
    NULL,
};
