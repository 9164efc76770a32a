/* Taking new settings and plugins while running. */
#pragma once

#include "controller.h"
#include "ports.h"

struct reload_targets {
    struct controller *controller;
    struct ports *ports;
    const struct settings *settings; /* those that the daemon started with */
    struct http_server *http;        /* or NULL */
    struct service *service;
    struct datastore *datastore;
};

/* Reads the configuration file again, and logs the outcome. It takes two things, each whole or not
 * at all: who has access, and the plugins. A broken plugin must not keep a removed user's token
 * alive. If either is not taken it fails, and the error says which. */
bool reload_settings(const struct reload_targets *targets, struct reload_report *report,
                     struct error *error);
