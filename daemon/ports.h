/* The sockets that the daemon listens on, and who may use them. */
#pragma once

#include "listener.h"
#include "settings.h"
#include "values.h"

enum port_kind {
    PORT_SOCKET,
    PORT_HTTP,
    PORT_TCP,
    PORT_COUNT,
};

struct ports {
    struct listener listeners[PORT_COUNT];
    struct access *access;
};

/* Takes the sockets that systemd has passed, and opens the others. For a check it opens nothing.
 * Call ports_close whatever this returns. */
bool ports_open(struct ports *ports, const struct settings *settings, struct error *error);

/* Says where clients find the open ports, and names the member after that unless it has a name. */
void ports_describe(const struct ports *ports, const struct cluster_settings *settings,
                    struct contact *contact);

/* Stops listening. */
void ports_shut(struct ports *ports);
void ports_close(struct ports *ports);

/* Returns the users and certificate of `settings`, if the open ports may be run with them. */
struct access *ports_review_access(const struct ports *ports, const struct settings *settings,
                                   struct error *error);
