/* NETCONF's subtree filters, by RFC 6241, section 6. */
#pragma once

#include <libxml/tree.h>

#include "tree.h"

/* Takes `data`, an object whose members have their modules, and returns what the children of
 * `filter` select of it. A lazy list stays lazy, so the filter must last as long as `tree`. */
json_t *subtree_select(struct tree *tree, json_t *data, const xmlNode *filter);
