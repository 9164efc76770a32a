/* The YANG modules that are served, and putting data in their shape.
 *
 * Data is held as Jansson values in the form of RFC 7951, with the keys of a list entry first.
 * Building libyang's own trees for replies would cost several times as much. */
#pragma once

#include <jansson.h>
#include <libyang/libyang.h>
#include <protobuf-c/protobuf-c.h>

#include "error.h"
#include "known.h"

/* The caller frees it with ly_ctx_destroy. */
struct ly_ctx *schema_load(struct error *error);

/* The XML namespace of the module whose name is the first `length` bytes of `name`, or NULL. */
const char *schema_namespace(const struct ly_ctx *yang, const char *name, size_t length);

/* The node at a path like "/lightpath:lightpaths/lightpath", which must exist. */
const struct lysc_node *schema_node(const struct ly_ctx *yang, const char *path);

/* The child of `parent` that has this name, with or without its module; or NULL, also for NULL. */
const struct lysc_node *schema_child(const struct lysc_node *parent, const char *name);

/* The node at a path, or NULL. */
const struct lysc_node *schema_find(const struct ly_ctx *yang, const char *path);

/* The type of a leaf or a leaf-list. For anything else, and for NULL, it is unknown. */
LY_DATA_TYPE schema_type(const struct lysc_node *schema);

/* How many keys the entries of a list have. Without a `schema`, this goes by one `entry`. */
size_t schema_key_count(const struct lysc_node *schema, const json_t *entry);

/* A string in which what YANG does not allow has been replaced. */
json_t *schema_string(const char *text);

/* Returns the members of `plain`, which it releases, that are children of `schema`, in their YANG
 * types. Its keys have "_" for "-", as message_to_json gives them. `output` is for an operation. */
json_t *schema_shape(const struct lysc_node *schema, json_t *plain, bool output);
