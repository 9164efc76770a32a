/* Graph documents from Net2Plan's designs (.n2p). */
#pragma once

#include "xml_tree.h"

/* Whether the element <network> is Net2Plan's, and not SNDlib's. */
bool net2plan_recognise(const xmlNode *root);

/* Fills an empty graph document. Of several layers it takes the links of the physical one. */
void net2plan_read(const xmlNode *root, const char *file, json_t *graph);
