/* Requests that carry an input: the operations, and creating and deleting lightpaths. */
#pragma once

#include "datastore.h"
#include "operations.h"
#include "payload.h"

/* An object with a member for each operation. */
json_t *edits_list_operations(void);

/* The operation with a name like "lightpath:setup", or NULL. */
const struct operation *edits_find_operation(const char *name);

/* Returns the operation's output, or NULL if it is refused. */
json_t *edits_invoke(struct session *session, const struct operation *operation,
                     const struct payload *input);

/* Makes the lightpath of an entry, and returns its key; or NULL, also if it exists already. */
const char *edits_create_lightpath(struct session *session, const struct payload *entry);

/* Makes the lightpath `name` as its entry says, in place of any that there is. Sets `*created` if
 * there was none. */
bool edits_put_lightpath(struct session *session, const char *name, const struct payload *entry,
                         bool *created);

/* `key` is a name or an id. */
bool edits_delete_lightpath(struct session *session, const char *key);
