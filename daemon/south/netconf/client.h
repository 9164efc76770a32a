/* Reading and editing a device's configuration: the locks, edits and commits that this takes in a
 * session. It does one task at a time. */
#pragma once

#include "session.h"

/* As in the inventory. */
enum datastore_choice {
    DATASTORE_AUTO,
    DATASTORE_RUNNING,
    DATASTORE_CANDIDATE,
};

enum {
    EDIT_STEPS = 4
};

/* Contents of <config>, which take effect one after another. Those that are empty are left out. A
 * zeroed one has none. */
struct edits {
    struct bytes steps[EDIT_STEPS];
};

void edits_free(struct edits *edits);

/* All of it is borrowed. The callbacks come from the event loop. Only on_data may not call the
 * client. */
struct client_settings {
    struct event_base *base;
    const char *name; /* of the device, for the log */
    const struct ssh_login *login;
    double timeout_s;
    enum datastore_choice datastore;

    void (*on_open)(void *context);
    void (*on_data)(void *context, const xmlNode *data);
    void (*on_done)(void *context, const struct error *refusal); /* which may be NULL */
    void (*on_lost)(void *context, const struct error *cause);   /* and with it any task */
    /* Is asked before each step under a lock. If it says no, the session ends there. */
    bool (*may_change)(void *context);
    void *context;
};

struct client;

struct client *client_create(const struct client_settings *settings);
void client_destroy(struct client *client);

void client_open(struct client *client);

/* Calls nothing back. */
void client_close(struct client *client);

enum client_reading {
    READ_STATE,
    READ_CONFIGURATION,
    /* Under the lock, which an earlier session keeps for as long as an edit of it may take effect.
     */
    READ_SETTLED_CONFIGURATION,
};

/* The tasks, for an open client that has none. `filter` is the content of a subtree filter. */
void client_read(struct client *client, enum client_reading reading, const char *filter);

/* After a refusal, the steps before it have taken effect. */
void client_edit(struct client *client, const struct edits *edits);
