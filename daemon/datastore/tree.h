/* The datastore, built for one request and only as far as that needs. A long list is not built at
 * all: it is lazy, and gives one entry at a time, each as things are at that moment. */
#pragma once

#include "datastore.h"

struct tree;

/* The entries of a lazy list have rising numbers. They may have lazy lists of their own, whose
 * entries have none. */
struct lazy_list {
    /* The number of the first entry above `after`, or 0. */
    uint64_t (*next)(const struct tree *tree, uint64_t after);
    /* The number of the entry with this key, or 0. NULL for a list without keys. */
    uint64_t (*find)(const struct tree *tree, const char *key);
    json_t *(*build)(struct tree *tree, uint64_t number);
};

/* Leaves out entries of a lazy list, or parts of them. */
struct sieve {
    json_t *(*sift)(const struct sieve *sieve, struct tree *tree, json_t *entry); /* takes it */
    const uint64_t *only; /* the numbers of all that it could keep; or NULL */
    size_t only_count;
};

/* A lazy list in its place. */
struct lazy {
    const struct lazy_list *list;
    uint64_t owner;            /* for one within an entry: whatever tells which */
    const struct sieve *sieve; /* or NULL */
};

struct tree {
    const struct datastore *datastore;
    const char *
        origin; /* where the client has reached the server, like "http://localhost:8480"; or NULL */
    struct service *service;
    const struct ly_ctx *yang;
    bool one_entry;   /* the request is for a single entry, which may then tell more */
    bool only_config; /* so an entry has just what was asked for, and may leave out its state */
    bool for_output;  /* of an operation, where TAPI has fewer augmentations */
    uint64_t owner;   /* of the list whose function is being called */
    struct arena scratch, lasting;
    struct lazy *lazies;
    size_t lazy_count, lazy_capacity;
    struct bytes memo; /* for a builder */
};

struct tree tree_create(const struct datastore *datastore, const char *origin);
void tree_free(struct tree *tree);

/* A top-level node. */
struct tree_top {
    const char *name; /* with its module */
    json_t *(*build)(struct tree *tree);
    bool has_schema, is_state;
};

/* Returns what stands for `list` in the data: a real number, which RFC 7951 has no other use for.
 */
json_t *tree_lazy(struct tree *tree, const struct lazy_list *list);
json_t *tree_add_lazy(struct tree *tree, struct lazy lazy);

/* The list that `value` stands for, or a zeroed one. */
struct lazy tree_list_of(const struct tree *tree, const json_t *value);

/* These call the list's functions. The last gives NULL for an entry that a sieve leaves out. */
uint64_t lazy_next(struct tree *tree, struct lazy lazy, uint64_t after);
uint64_t lazy_find(struct tree *tree, struct lazy lazy, const char *key);
json_t *lazy_build(struct tree *tree, struct lazy lazy, uint64_t number);

static inline const struct network *tree_network(const struct tree *tree)
{
    return engine_network(service_engine(tree->service));
}

/* `next` for lists of nodes, links and fibres, numbered by index + 1; and of lightpaths, by id. */
uint64_t tree_next_node(const struct tree *tree, uint64_t after);
uint64_t tree_next_link(const struct tree *tree, uint64_t after);
uint64_t tree_next_fibre(const struct tree *tree, uint64_t after);
uint64_t tree_next_lightpath(const struct tree *tree, uint64_t after);

/* By its id if `key` is digits, and otherwise by its name. Borrows `key`. */
Lightpath__Selector tree_selector(const char *key);

/* The lightpath with this id, or NULL. */
const struct lightpath *tree_lightpath(const struct service *service, uint64_t id);

/* The same by a key, as for tree_selector. */
const struct lightpath *tree_find_lightpath(const struct service *service, const char *key);

/* Like message_to_json, but gives a lightpath without a name its id as one. */
json_t *tree_plain(const ProtobufCMessage *message);

extern const struct lazy_list lightpath_data_list;

/* The builders of the top-level nodes. */
json_t *network_data(struct tree *tree);
json_t *lightpath_data(struct tree *tree);
json_t *lightpath_data_algorithms(struct tree *tree);
json_t *lightpath_data_devices(struct tree *tree);
json_t *lightpath_data_faults(struct tree *tree);
json_t *lightpath_data_reservations(struct tree *tree);
json_t *lightpath_data_statistics(struct tree *tree);

/* The content of the notification lightpath:event. */
json_t *lightpath_data_event(const struct datastore *datastore, const Lightpath__Event *event);
