/* The SQLite database, which is the truth about the network and its lightpaths. */
#pragma once

#include "lightpath.h"
#include "network.h"
#include "profile.h"

struct store;

enum store_access {
    STORE_OWN,     /* creates, locks and migrates the file */
    STORE_INSPECT, /* changes nothing, and may be used while a daemon owns the file */
};

struct store_counters {
    uint64_t last_lightpath, last_event;
};

/* Fails if the file is not one of ours, is newer than this program, or has another owner. */
struct store *store_open(const char *path, enum store_access access, struct error *error);
void store_close(struct store *store);

const char *store_path(const struct store *store);

/* The schema version that this program writes. */
unsigned store_schema_version(void);

/* Reads the network and the profile document, for the caller to free. In a new database both are
 * NULL. */
bool store_read_system(struct store *store, struct network **network, char **profile_document,
                       struct error *error);

/* Gives a new database its network and profile. */
bool store_write_system(struct store *store, const struct network *network,
                        const char *profile_document, struct error *error);

/* A lightpath as it was read, not yet checked. All of it is borrowed. */
struct stored_lightpath {
    struct lightpath lightpath; /* without a channel */
    struct lp_placement placement;
    uint32_t slots;
};

typedef bool store_visitor(const struct stored_lightpath *stored, void *context,
                           struct error *error);

/* Reads the counters, and calls `visit` for each lightpath in order of id until it fails. */
bool store_read_lightpaths(struct store *store, const struct profile *profile,
                           struct store_counters *counters, store_visitor *visit, void *context,
                           struct error *error);

/* Writes all of `changes` and the counters, and returns once they are on the disk; or writes none
 * of them. */
bool store_commit(struct store *store, const struct profile *profile, const struct change *changes,
                  size_t count, const struct store_counters *counters, struct error *error);
