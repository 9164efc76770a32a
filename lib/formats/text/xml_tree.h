/* Walking a libxml2 tree, and taking its text as JSON. Elements may be NULL, except in xml_next. */
#pragma once

#include <jansson.h>
#include <libxml/tree.h>
#include <stdbool.h>

bool xml_is_named(const xmlNode *node, const char *name);

/* The first child called `name`, and the next sibling of the same name; or NULL. */
xmlNode *xml_child(const xmlNode *parent, const char *name);
xmlNode *xml_next(const xmlNode *element);

/* These return a new, trimmed string, or NULL if there is none. */
json_t *xml_property(const xmlNode *element, const char *name);
json_t *xml_content(const xmlNode *element);

/* Whether a property is one of `words`, which have spaces between. */
bool xml_has_property(const xmlNode *element, const char *name, const char *words);
