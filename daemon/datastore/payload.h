/* What a client sends: an entry, or the input of an operation. */
#pragma once

#include "schema.h"

struct payload {
    const char *bytes;
    size_t size;
    bool xml;
};

/* Parses JSON that has the one member `name`, with or without its `module`. Returns that or, if it
 * is an array of one, its entry; for the caller to release. */
json_t *payload_unwrap(const struct payload *body, const char *module, const char *name,
                       struct error *error);

/* Validates a body whose top node is `name` as the input of `operation`, and returns its members as
 * in RFC 7951. Unlike that, it takes any number with or without quotes. */
json_t *payload_validate(const struct payload *body, const char *name,
                         const struct lysc_node *operation, struct error *error);
