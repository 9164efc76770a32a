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
void restconf_serve_module(struct exchange *exchange);

/* Chooses between JSON and XML by the request's headers. Returns false if neither will do. */
bool restconf_negotiate(struct exchange *exchange);

/* writes.c. The key or the UUID is that of an entry, or NULL for the parent of the list. */
void writes_serve_operation(struct exchange *exchange, const char *name);
void writes_serve_lightpath(struct exchange *exchange, const char *key);
void writes_serve_tapi_service(struct exchange *exchange, const char *uuid);
