/* Edits of configuration as NETCONF defines them, of which RESTCONF's are special cases.
 *
 * A patch is data as in schema.h, in which any node may be marked with an operation. A schema may
 * be NULL, for the modules of known.h. */
#pragma once

#include <libxml/tree.h>

#include "datastore.h"

enum patch_operation {
    PATCH_MERGE,
    PATCH_REPLACE,
    PATCH_CREATE,
    PATCH_DELETE,
    PATCH_REMOVE,
    PATCH_NONE,
};

/* Indexed by operation, then NULL. */
extern const char *const patch_operation_names[];

/* Takes `value`. No JSON that a client sends can look like the result. */
json_t *patch_mark(json_t *value, enum patch_operation operation);

/* Returns the value, and if it is marked sets `*operation`. */
json_t *patch_unmark(const json_t *patch, enum patch_operation *operation);

/* The name of a list's key; "" for a leaf-list; or NULL if the node is neither. */
const char *patch_key_name(const struct lysc_node *schema, const char *name);

/* Applies `patch` to `*node`, which is called `name`, and is NULL while it does not exist. After a
 * failure it may be changed in part. */
bool patch_apply(struct session *session, json_t **node, const json_t *patch,
                 enum patch_operation operation, const struct lysc_node *schema, const char *name);

/* Returns the content of `element`, or NULL. With `marks`, it may have NETCONF's attribute
 * "operation". Values are checked only as far as their JSON type needs. */
json_t *patch_from_xml(const xmlNode *element, const struct lysc_node *schema, bool marks,
                       struct error *error);
