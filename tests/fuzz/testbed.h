/* A service on four nodes, with a real database. */
#pragma once

#include "fuzz.h"
#include "service.h"

/* The event loop of every service. */
struct event_base *testbed_base(void);

/* Returns a service in the state of a new one. It sets `*is_new` if that is not the last one. */
struct service *testbed_open(bool *is_new);

/* Whether the service has changed since it was made. */
bool testbed_is_used(void);

/* If it has, destroys it, and checks that a service can start from what it has stored. */
void testbed_close(void);
