/* The controller as YANG data, for any protocol that serves it. This folder knows nothing of HTTP:
 * resource.h finds data, encode.h writes it, and entries.h and rpcs.h change it. */
#pragma once

#include "schema.h"
#include "service.h"

enum tapi_client {
    TAPI_STRICT,
    TAPI_TERAFLOW,
    TAPI_ONOS,
};

struct tree_top;

struct datastore {
    struct service *service;
    const struct ly_ctx *yang;
    const struct tree_top *tapi_top; /* served after the datastore's own top-level nodes */
    enum tapi_client tapi_client;
    json_t *tapi_paths; /* the last that were computed */
};

/* Loads the modules, unless that has been done. The rest must be filled in or zero. */
bool datastore_load(struct datastore *datastore, struct error *error);
void datastore_unload(struct datastore *datastore);

/* Why a client did not get what it asked for. */
struct refusal {
    Lightpath__Error__Code code;
    const char *app_tag; /* the reason, if a request was blocked; otherwise NULL */
    const char *message;
    const char *field; /* as in the API's Error; or NULL */
    const char *tag;   /* NETCONF's error-tag, if the code does not decide that */
};

/* The error-tag of RFC 6241, appendix A. */
const char *refusal_tag(const struct refusal *refusal);

/* The name in YANG of the field that is to blame, which there must be. */
const char *refusal_element(const struct refusal *refusal, struct arena *arena);

/* One request of one client. What fails in it sets `refusal`. */
struct session {
    const struct datastore *datastore;
    struct arena *arena;
    struct caller caller;
    struct refusal refusal;
};

/* Both return false. The second is for a conflict that has a tag of its own. */
bool session_fail(struct session *session, const struct error *error);
bool session_refuse(struct session *session, const char *tag, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* As service_check_writer. */
bool session_check_writer(struct session *session);

/* Carries out an operation, whose message is `body`, or an empty one for NULL. Returns NULL if that
 * gave an error. */
const Lightpath__Reply *session_call(struct session *session,
                                     Lightpath__Request__OperationCase operation, void *body);

/* The same, but being blocked is a refusal too. */
const Lightpath__Reply *session_change(struct session *session,
                                       Lightpath__Request__OperationCase operation, void *body);
