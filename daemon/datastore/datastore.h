/* The controller as YANG data, for any protocol that serves it. This folder knows nothing of HTTP:
 * resource.h finds data, encode.h writes it, and edits.h changes it. */
#pragma once

#include "schema.h"
#include "service.h"

enum tapi_client {
    TAPI_STRICT,
    TAPI_TERAFLOW,
    TAPI_ONOS,
};

struct tree_top;

/* All of it is borrowed. */
struct datastore {
    struct service *service;
    const struct ly_ctx *yang;
    const struct tree_top *tapi_top; /* served after the datastore's own top-level nodes */
    enum tapi_client tapi_client;
};

/* Why a client did not get what it asked for. */
struct refusal {
    Lightpath__Error__Code code;
    const char *app_tag; /* the reason, if a request was blocked; otherwise NULL */
    const char *message;
};

/* One request of one client. What fails in it sets `refusal`. */
struct session {
    const struct datastore *datastore;
    struct arena *arena;
    bool may_write;
    struct refusal refusal;
};

/* Returns false. */
bool session_fail(struct session *session, const struct error *error);

/* Carries out an operation, whose message is `body`, or an empty one for NULL. Returns NULL if that
 * gave an error. */
const Lightpath__Reply *session_call(struct session *session,
                                     Lightpath__Request__OperationCase operation, void *body);

/* The same, but being blocked is a refusal too. */
const Lightpath__Reply *session_change(struct session *session,
                                       Lightpath__Request__OperationCase operation, void *body);
