/* A part of the data: the path to it, what to leave out of it, and finding it. */
#pragma once

#include "tree.h"

enum {
    RESOURCE_MAX_STEPS = 16,
    RESOURCE_MAX_KEYS = 4,
};

struct step {
    const char *name; /* perhaps with its module */
    const char *keys[RESOURCE_MAX_KEYS];
    size_t key_count;
};

enum content {
    CONTENT_ALL,
    CONTENT_CONFIG,
    CONTENT_NONCONFIG,
};

/* What to leave out. A zeroed one keeps everything. */
struct filter {
    unsigned depth;
    enum content content;
    bool trims_defaults;
    json_t *fields; /* an object by local name, whose members are the same or true; or NULL */
};

struct resource {
    struct step steps[RESOURCE_MAX_STEPS];
    size_t step_count;
    struct filter filter;
};

struct target {
    char name[256];                 /* with its module */
    json_t *value;                  /* an entry of a list is an array of one */
    const struct lysc_node *schema; /* or NULL */
    bool whole_list;
    bool is_state; /* is set only without a schema */
};

/* Finds the node that `resource` names, which has at least one step. The caller releases its value.
 */
bool resource_find(const struct resource *resource, struct tree *tree, struct target *target,
                   struct error *error);

/* The whole datastore, as far as `filter` could keep any of it. */
json_t *resource_build_all(struct tree *tree, const struct filter *filter);

/* The top-level node with this name, or NULL. */
const struct tree_top *resource_find_top(const struct datastore *datastore, const char *name);

/* The schema of a top-level node, or NULL. */
const struct lysc_node *resource_top_schema(const struct tree *tree, const struct tree_top *top);
