/* The daemon's settings: the command line, then the configuration file, then the defaults. */
#pragma once

#include "arena.h"
#include "etcd.h"
#include "http_server.h"
#include "scenario.h"

struct cluster_settings {
    struct etcd_settings etcd; /* without URLs, the daemon runs alone */
    const char *name, *member, *advertise;
    bool no_compaction;
};

struct settings {
    struct scenario_options scenario;
    const char *algorithm, *database, *socket, *http, *listen, *devices;
    struct access_settings access;
    struct http_settings web;
    struct cluster_settings cluster;
    const char *tapi_client;
    unsigned tapi_dialect; /* that, as an enum tapi_client */
    char **argv;
    bool check, version;
    bool database_is_named; /* on the command line */
    struct arena strings;
};

/* Fills in a zeroed `settings`. Call settings_free whatever this returns. */
bool settings_load(struct settings *settings, char **argv, struct error *error);
void settings_free(struct settings *settings);
