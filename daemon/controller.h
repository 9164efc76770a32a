/* From settings to a service with its state loaded. */
#pragma once

#include "service.h"
#include "settings.h"

struct controller {
    struct scenario scenario;
    struct store *store;
    struct service *service;
    uint64_t first_digest; /* of the network that the database began with */
};

/* Opens the database, or creates it once all else is known to be sound. For a check it changes
 * nothing. Starts from a zeroed `controller`; call controller_close whatever this returns. */
bool controller_open(struct controller *controller, const struct settings *settings,
                     struct error *error);
void controller_close(struct controller *controller);

/* Takes the plugins and the default algorithm of `settings`, or on failure keeps the old ones. */
bool controller_reload(struct controller *controller, const struct settings *settings,
                       struct error *error);
