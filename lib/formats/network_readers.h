/* One reader for each kind of network file. Each fills an empty network, which already has a name.
 * Errors name the file. */
#pragma once

#include "input.h"
#include "network.h"

bool network_read_csv(struct input *input, struct network *network, struct error *error);
bool network_read_native(struct input *input, struct network *network, struct error *error);
