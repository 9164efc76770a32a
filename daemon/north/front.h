/* What the front ends work with. */
#pragma once

#include "access.h"
#include "service.h"

struct front {
    struct event_base *base;
    struct service *service;
    struct committer *committer;
    struct access *access; /* for the TCP ports */
};
