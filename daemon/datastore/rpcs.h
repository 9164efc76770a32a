/* The operations of the module lightpath. */
#pragma once

#include "datastore.h"
#include "operations.h"

/* An object with a member for each operation. */
json_t *rpcs_list(void);

/* The operation with a name like "lightpath:setup", or NULL. */
const struct operation *rpcs_find(const char *name);

const struct lysc_node *rpcs_schema(const struct datastore *datastore,
                                    const struct operation *operation);

/* Returns the operation's output, or NULL if it is refused. */
json_t *rpcs_invoke(struct session *session, const struct operation *operation,
                    const json_t *input);
