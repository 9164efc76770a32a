/* The parts of the site. Each makes the reply of an exchange. */
#pragma once

#include "exchange.h"

/* admission.c: sets the client's role. Returns false, having made the reply, if it has none. */
bool admission_check(struct exchange *exchange);

void metrics_serve(struct exchange *exchange);
void metrics_serve_health(struct exchange *exchange);
void pages_serve(struct exchange *exchange);
void restconf_serve(struct exchange *exchange);
void restconf_serve_host_meta(struct exchange *exchange);
void events_serve(struct exchange *exchange);
void library_serve_module(struct exchange *exchange);

/* Chooses between JSON and XML by the request's headers. Returns false if neither will do. */
bool restconf_negotiate(struct exchange *exchange);

/* edits.c: `name` is that of the lightpath, or NULL for their container. */
void edits_serve_lightpath(struct exchange *exchange, const char *name);
void edits_serve_operation(struct exchange *exchange, const char *name);
json_t *edits_list_operations(void);

/* Answers a POST that has made the entry `key` of the list at `path`. */
void edits_reply_created(struct exchange *exchange, const char *path, const char *key);

/* tapi_services.c */
void tapi_create_service(struct exchange *exchange);
void tapi_delete_service(struct exchange *exchange, const char *uuid);
