/* The modules that we implement without having their text, and what we need to know of their shape.
 * Names may have their module in front. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#define KNOWN_DEVIATIONS "lightpath-tapi-deviations"
#define KNOWN_DEVIATIONS_REVISION "2026-12-20"
#define KNOWN_MEDIA_MODULE "tapi-photonic-media:"

struct known_module {
    const char *name, *revision, *namespace; /* a NULL name ends the table */
    const char *features[3];                 /* then NULL */
};

extern const struct known_module known_modules[];

/* The part of a name after its module. */
const char *known_local_name(const char *name);

/* How many keys a list has, by one of its entries. */
size_t known_key_count(const json_t *entry);

/* Of the lists that a client can write: the name of the key; "" for a leaf-list; or NULL if it is
 * no list. */
const char *known_key_name(const char *name);

/* Whether a node is state although its parent is not. */
bool known_is_state(const char *parent, const char *name);

/* Whether a node of the configuration has state below it. */
bool known_has_state(const char *parent, const char *name);

bool known_is_identity(const char *name);
