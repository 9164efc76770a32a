/* What the front ends work with. */
#pragma once

#include "access.h"
#include "service.h"

struct datastore;
struct netconf_server;

struct front {
    struct event_base *base;
    struct service *service;
    struct committer *committer;
    struct datastore *datastore;
    struct netconf_server *netconf;
    struct access *access; /* for the TCP ports */
};
