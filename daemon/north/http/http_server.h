/* The HTTP port: the web page, RESTCONF with TAPI, and the metrics. */
#pragma once

#include "front.h"
#include "listener.h"
#include "options.h"

struct http_settings {
    struct words hosts; /* that clients may name while there are no users */
};

struct http_server;

/* Borrows both. Fails if the YANG modules cannot be loaded. */
struct http_server *http_server_create(const struct front *front, const struct listener *listener,
                                       struct error *error);

/* Copies `settings`. */
void http_server_configure(struct http_server *server, const struct http_settings *settings);

/* These accept NULL. After finishing it takes no more clients or requests, and is busy until the
 * replies that it owes are sent. */
void http_server_finish(struct http_server *server);
bool http_server_is_busy(const struct http_server *server);
void http_server_destroy(struct http_server *server);
