/* Writing XML as text, and finding things in XML that has been read. */
#pragma once

#include "bytes.h"
#include "error.h"
#include "xml_tree.h"

#define NETCONF_NAMESPACE "urn:ietf:params:xml:ns:netconf:base:1.0"

/* An attribute, for an element that is to have this operation. */
#define XML_OPERATION(name) " xmlns:nc=\"" NETCONF_NAMESPACE "\" nc:operation=\"" name "\""

/* Appends markup as it is. */
void xml_put(struct bytes *out, const char *markup);

/* Appends an element with this text, which is escaped. */
void xml_put_leaf(struct bytes *out, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Parses a message, which need not be trusted. Free the result with xmlFreeDoc. */
xmlDoc *xml_parse(const struct bytes *message, struct error *error);

/* These go by local names, and accept NULL for a node. A `path` is like "source/config". */
const xmlNode *xml_find(const xmlNode *parent, const char *path);

#define XML_FOR_EACH(each, parent, path)                                                           \
    for (const xmlNode *(each) = xml_find(parent, path); (each); (each) = xml_next(each))

/* The text of a leaf without white space around it, or NULL. It lasts as long as the document. */
const char *xml_text(const xmlNode *parent, const char *path);

/* NaN if it is absent or no number. */
double xml_number(const xmlNode *parent, const char *path);

/* Whether a leaf has this value, after any prefix of an identity. */
bool xml_is(const xmlNode *parent, const char *path, const char *value);
