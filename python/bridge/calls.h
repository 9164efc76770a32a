/* The host's functions for Python, beneath the class Host. They hand out copies, and raise an
 * exception outside a request, so nothing that Python keeps can point to memory that is gone. */
#pragma once

#include "interpreter.h"

#include <pthread.h>

#include "agent.h"

/* What the functions of one instance work on. */
struct calls {
    struct lp_host *host; /* NULL between requests */
    const struct lp_request *request;
    pthread_t thread;   /* that is deciding */
    struct agent agent; /* has no actions until it is configured */
    uint32_t most_hops;
    uint32_t fibres[]; /* of the last route that Python has given */
};

/* Returns a tuple of a module with the functions, and the owner of `*calls`. Returns NULL with an
 * exception if it cannot. */
PyObject *calls_create(const struct lp_network *network, struct calls **calls);

/* Reads (route, format, core, first slot). Its route lasts until the next function is called. */
bool calls_read_placement(struct calls *calls, PyObject *tuple, struct lp_placement *placement);
