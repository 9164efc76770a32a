/* What a client sends: data, or the input of an operation. */
#pragma once

#include "schema.h"

struct payload {
    const char *bytes;
    size_t size;
    bool xml;
};

/* The name of the one node that a body has, without its module; or NULL. The caller frees it. */
char *payload_top_name(const struct payload *body);

/* Parses a body that has the one node `name`. Returns its value as in RFC 7951, or if it is a list
 * its one entry; for the caller to release. `schema` is that of the node, or NULL for TAPI's. */
json_t *payload_read(const struct payload *body, const char *module, const char *name,
                     const struct lysc_node *schema, struct error *error);

/* Validates `members` as the input of `operation`, and returns them in their canonical form. Unlike
 * RFC 7951, it takes any number with or without quotes. */
json_t *payload_validate(const json_t *members, const struct lysc_node *operation,
                         struct error *error);
