/* A client of etcd's JSON gateway. Its calls block, and one thread at a time may use it. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "tls.h"

/* How long one request may take. */
#define ETCD_TIMEOUT_S 0.7

struct etcd;

/* All of it is borrowed. */
struct etcd_settings {
    const char *urls; /* with commas between them */
    struct tls_files tls;
    bool insecure; /* allows plain HTTP beyond loopback */
};

/* Checks the settings, but does not connect yet. */
struct etcd *etcd_create(const struct etcd_settings *settings, struct error *error);

/* Accepts NULL. */
void etcd_destroy(struct etcd *etcd);

size_t etcd_url_count(const struct etcd *etcd);

/* Operations. A range of keys ends before `end`; for NULL it has the one key. */
json_t *etcd_put(const char *key, const void *value, size_t size);
json_t *etcd_get(const char *key, const char *end, uint32_t limit);
json_t *etcd_delete(const char *key, const char *end);

/* Transactions. They take arrays of operations. The revision of a missing key is 0. */
json_t *etcd_always(json_t *operations);
json_t *etcd_if_unchanged(const char *key, int64_t revision, json_t *then, json_t *otherwise);

struct etcd_pair {
    const char *key;
    const uint8_t *value;
    size_t size;
    int64_t revision; /* of its last change */
};

struct etcd_pairs {
    const struct etcd_pair *items;
    size_t count;
};

/* It lasts until the next call. */
struct etcd_result {
    bool succeeded;
    int64_t revision;
    struct etcd_pairs got[2]; /* by the first two operations, if they are gets */
};

/* Takes `transaction`, and sends it once. A failure does not say that it had no effect, or that it
 * will have none. The next call then goes to the next URL. */
bool etcd_run(struct etcd *etcd, json_t *transaction, struct etcd_result *result,
              struct error *error);

/* Has etcd forget the values that all of its keys had before `revision`. */
bool etcd_compact(struct etcd *etcd, int64_t revision, struct error *error);
