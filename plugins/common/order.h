/* The `order` parameter of the shortest-path algorithms. */
#pragma once

#include <lightpath/plugin.h>

static const char *const order_names[] = {[LP_BY_KM] = "km", [LP_BY_HOPS] = "hops", NULL};

#define ORDER_PARAMETER(usual)                                                                     \
    {                                                                                              \
        "order", "what makes a route short", LP_CHOICE, .initial = (usual), .choices = order_names \
    }
