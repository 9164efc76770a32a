/* Reaching a daemon over TCP. */
#pragma once

#include <lightpath/client.h>

/* Its context is the file of authorities, as for tls_connect. */
lp_connector tcp_connect;
