/* The parts of the site. Each makes the reply of an exchange. */
#pragma once

#include "entries.h"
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

/* conditions.c. Both make the reply if they return false. The first also sets the validators; it
 * answers 304 only for a resource that `follows_changes`, and so cannot change without an event. */
bool conditions_check_read(struct exchange *exchange, bool follows_changes);
bool conditions_check_write(struct exchange *exchange, bool exists);

/* An object with a member for each operation. */
json_t *invocations_list(void);
void invocations_serve(struct exchange *exchange, const char *encoded);

/* The resource is the container of `list`, or lies at or below the entry that is its step
 * `entry_step`. */
void writes_serve(struct exchange *exchange, const struct resource *resource,
                  const struct entry_list *list, size_t entry_step);
