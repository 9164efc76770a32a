/* The file of --devices: yang/lightpath-devices.yang. */
#pragma once

#include "inventory.h"

/* Reads the file and the credentials that it names, and checks it against the network. */
struct inventory *inventory_file_load(const char *path, const struct network *network,
                                      struct error *error);
