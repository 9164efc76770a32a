/* Writing data as JSON or XML, leaving out what a filter says. */
#pragma once

#include <event2/buffer.h>

#include "resource.h"

/* Makes a long text piece by piece, as the client takes it. */
struct producer {
    /* Adds to `out` for a few milliseconds. Returns whether that was the last. */
    bool (*produce)(void *context, struct evbuffer *out);
    void (*destroy)(void *context);
    void *context;
};

struct encoding {
    const struct ly_ctx *yang;
    bool xml;
    bool bare;     /* without the object or the element that names the top node */
    bool is_state; /* the top node, if it has no schema */
    struct filter filter;
    struct tree *tree; /* for lazy lists, if there are any */
};

/* Writes data without lazy lists on one line, and releases `value`. `name` has its module. */
void encode_whole(const struct encoding *encoding, const char *name, json_t *value,
                  struct evbuffer *out);

/* The same for any data, piece by piece. It releases `value`, the filter's fields and the tree. */
struct producer encode_in_pieces(const struct encoding *encoding, const char *name, json_t *value,
                                 const struct lysc_node *schema);
