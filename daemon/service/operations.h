/* The one table of operations, by which every northbound interface goes. */
#pragma once

#include "service.h"

struct call;

struct operation {
    Lightpath__Request__OperationCase request; /* 0 ends the table */
    const char *rpc;                           /* its name in the YANG module, or NULL */
    bool writes;                               /* unless it is a dry run */
    bool (*answer)(struct call *call, struct error *error);
    bool always_dry;   /* the rpc is a setup that is always a dry run */
    bool despite_lock; /* it is not configuration, which NETCONF can lock */
    bool local;        /* what it writes is this daemon's own, so a standby does it too */
};

extern const struct operation operations[];

/* Carries out `request`, unless it would change something and the client may not write. The reply
 * is built in `arena`, and must be used before the next request. For a subscription this only makes
 * the reply. */
Lightpath__Reply *operations_answer(struct service *service, struct arena *arena,
                                    const Lightpath__Request *request, const struct caller *caller);
