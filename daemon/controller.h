/* From settings to a control with its state loaded. */
#pragma once

#include "inventory.h"
#include "replica.h"
#include "settings.h"

struct controller {
    struct scenario scenario; /* its network and profile are those of the start */
    const char *database;     /* its path, borrowed from the first settings */
    struct store *store;
    struct inventory *inventory; /* until the service takes it; or NULL */
    struct control *control;
    struct enrolment enrolment; /* without a ledger, the daemon runs alone */
    struct error mismatch; /* of the settings with the database; they may yet match the cluster */
    bool is_new;
};

/* Opens the database if there is one, and checks the settings. Starts from a zeroed `controller`;
 * call controller_close whatever this returns. */
bool controller_prepare(struct controller *controller, const struct settings *settings,
                        struct error *error);

/* Creates the database if it is new, loads the state, and joins the cluster, for which the contact
 * must be filled in. For a check it changes nothing, and leaves etcd alone. */
bool controller_start(struct controller *controller, const struct settings *settings,
                      struct error *error);
/* Sets `*inventory` to the one that the settings name, for the network as it is; or to NULL. */
bool controller_load_devices(const struct controller *controller, const struct settings *settings,
                             struct inventory **inventory, struct error *error);

void controller_close(struct controller *controller);

/* Takes the plugins and the default algorithm of `settings`, or on failure keeps the old ones. */
bool controller_reload(struct controller *controller, const struct settings *settings,
                       struct error *error);

/* Logs `state`, and what the controller runs on. */
void controller_report(const struct controller *controller, const char *state);
