/* The project's own files: JSON documents that libyang validates against the modules in yang/.
 * Their lists must be "ordered-by user", or libyang 3 sorts them. */
#pragma once

#include <libyang/libyang.h>

#include "optional.h"
#include "span_params.h"

/* Parses and validates `text`, which must hold the one container `top`, like
 * "lightpath-profile:profile". Unlike RFC 7951 it takes a number with or without quotes. Errors
 * name `file`. Free the result with lyd_free_all. */
struct lyd_node *document_parse(const char *text, const char *file, const char *top,
                                struct error *error);

/* The same for the file at `path`. */
struct lyd_node *document_read(const char *path, const char *top, struct error *error);

/* The first child called `name`, or NULL. `parent` may be NULL. */
struct lyd_node *document_child(const struct lyd_node *parent, const char *name);

/* The entry after `entry` in its list or leaf-list, or NULL. */
struct lyd_node *document_next(const struct lyd_node *entry);

/* The value of a leaf, or NULL if it is absent. */
const char *document_text(const struct lyd_node *parent, const char *name);
double document_number(const struct lyd_node *parent, const char *name, double fallback);
uint32_t document_count(const struct lyd_node *parent, const char *name, uint32_t fallback);
struct optional document_optional(const struct lyd_node *parent, const char *name);
bool document_flag(const struct lyd_node *parent, const char *name);

/* The position of an enumeration's value among its enums. The leaf must exist. */
unsigned document_enum(const struct lyd_node *parent, const char *name);

/* The leaves of the grouping `plant` under `parent`, which may be NULL. */
struct span_params document_span_params(const struct lyd_node *parent);

/* Sets a leaf under `parent`, if its type allows the value. */
bool document_set(struct lyd_node *parent, const char *name, const char *value,
                  struct error *error);

struct decimal {
    char text[48];
};

/* A number, rounded to the digits of a decimal64 `type`. One that would become 0, which often means
 * "no limit", is spelled so that libyang refuses it. */
struct decimal document_decimal(double value, const struct lysc_type *type);
