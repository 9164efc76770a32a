/* What a placement takes from the watched routes. A route with n ways to place its typical request
 * has the scarcity 1 / (n + 3); the capacity loss is the rise in the weighted mean of those
 * scarcities. */
#pragma once

#include "watch.h"

struct capacity_loss {
    struct lp_host *host;
    const struct lp_request *request;
    const struct watch *watch;
    struct room **rooms; /* by watched route, once asked for */
};

struct capacity_loss capacity_loss_begin(struct lp_host *host, const struct lp_request *request,
                                         const struct watch *watch);

/* May stop counting once it has passed `limit`, or the request's work is spent. */
double capacity_loss_of(struct capacity_loss *loss, const struct lp_placement *placement,
                        double limit);
