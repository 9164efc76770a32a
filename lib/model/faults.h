/* What has been declared down: links, nodes and shared-risk groups. A link is down while any fault
 * covers it, so faults that overlap can be repaired in any order. */
#pragma once

#include "network.h"

enum fault_kind {
    FAULT_LINK,
    FAULT_NODE,
    FAULT_RISK_GROUP,
    FAULT_DARK_LINK, /* a link whose devices see no light; only they declare and repair it */
};

/* Indexed by kind, then NULL. */
extern const char *const fault_kind_names[];

struct fault {
    enum fault_kind kind;
    const char *name;
};

static inline bool fault_is_of_link(const struct fault *fault)
{
    return fault->kind == FAULT_LINK || fault->kind == FAULT_DARK_LINK;
}

/* Checks that the network has what `fault` names, and points it at the network's own spelling. */
bool fault_resolve(struct fault *fault, const struct network *network, struct error *error);

/* Sets `marks`, by link, for each link that `fault` covers. */
void fault_mark(const struct fault *fault, const struct network *network, bool *marks);

/* Sets `marks` for each link that could fail together with a link of `route`. */
void fault_mark_shared(const struct lp_route *route, const struct network *network, bool *marks);

/* A zeroed set is empty. It owns its names. */
struct faults {
    struct fault *items;
    size_t count, capacity;
};

bool faults_have(const struct faults *faults, const struct fault *fault);
void faults_set(struct faults *faults, const struct fault *fault, bool down);
void faults_free(struct faults *faults);

/* Sets `down`, by link, to whether any fault covers the link. */
void faults_find_down(const struct faults *faults, const struct network *network, bool *down);
