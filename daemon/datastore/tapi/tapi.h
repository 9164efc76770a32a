/* TAPI 2.1.3: its context, which is one more top-level node of the datastore, its services, its
 * operations and its notifications. */
#pragma once

#include "entries.h"

extern const struct tree_top tapi_top;
extern const struct entry_list tapi_entries;

/* Indexed by enum tapi_client, then NULL. */
extern const char *const tapi_client_names[];

struct tapi_rpc {
    const char *name; /* with its module; NULL ends the table */
    const char
        *inputs; /* the names that it may have, with spaces between; NULL if `run` checks them */

    /* Returns the output, which may have lazy lists of `tree`; or NULL if it is refused. */
    json_t *(*run)(struct session *session, struct tree *tree, const json_t *input);
};

extern const struct tapi_rpc tapi_rpcs[];

/* The one with this name, or NULL. */
const struct tapi_rpc *tapi_find_rpc(const char *name);

json_t *tapi_invoke(struct session *session, struct tree *tree, const struct tapi_rpc *rpc,
                    const json_t *input);

/* The content of tapi-notification:notification, or NULL if TAPI does not show the change. */
json_t *tapi_notification(const struct datastore *datastore, const Lightpath__Event *event);
