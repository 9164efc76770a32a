/* The URL of a RESTCONF data resource: its path and its query, and what they lead to. */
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
    json_t *fields; /* an object by local name, whose members are the same or true; or NULL */
};

struct resource {
    struct step steps[RESOURCE_MAX_STEPS];
    size_t step_count;
    struct filter filter;
};

/* Parses what follows /restconf/data, and a query or NULL, into a zeroed `resource`. Its text is in
 * `arena`. The caller releases the filter's fields, whatever this returns. */
bool resource_parse(struct resource *resource, const char *path, const char *query,
                    struct arena *arena, struct error *error);

struct target {
    char name[256];                 /* with its module */
    json_t *value;                  /* an entry of a list is an array of one */
    const struct lysc_node *schema; /* or NULL */
    bool whole_list;
};

/* Finds the node that `resource` names, which has at least one step. The caller releases its value.
 */
bool resource_find(const struct resource *resource, struct tree *tree, struct target *target,
                   struct error *error);

/* The schema of a top-level node, or NULL. */
const struct lysc_node *resource_top_schema(const struct tree *tree, const struct tree_top *top);
