/* Reaching a daemon over TCP. */
#pragma once

#include <lightpath/client.h>

#include "error.h"

/* Connects to HOST:PORT, with TLS if `secure`. See tls_connect for `authority`. */
struct lp_client *tcp_connect(const char *address, bool secure, const char *authority,
                              struct error *error);
