/* Addresses written as HOST:PORT or [IPV6]:PORT. */
#pragma once

#include <netdb.h>

#include "error.h"

struct endpoint {
    char host[256];
    struct addrinfo *addresses; /* at least one; for freeaddrinfo */
};

bool endpoint_resolve(const char *text, struct endpoint *endpoint, struct error *error);

/* Copies the host of an address whose port is optional, without its brackets. */
void endpoint_host(const char *text, char *host, size_t size);

/* Whether only this machine can reach `address`. */
bool endpoint_is_local(const struct sockaddr *address);
