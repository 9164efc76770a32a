/* Notices of what GNPy's files say and the QoT model does not use. */
#pragma once

#include <jansson.h>

/* For a network, under a model that has the profile's amplifiers. */
void gnpy_notice_unused(const json_t *topology, const char *file);

/* For a network and its equipment, under the model equipment. */
void gnpy_notice_unmodelled(const json_t *topology, const char *file);
void gnpy_notice_unused_equipment(const json_t *equipment, const char *file);
