/* From the light at the line ports to the state of the links. */
#pragma once

#include "control.h"
#include "inventory.h"

/* Declares the links of a device dark, or repaired, whose ports have been so for the hold-off. */
void lines_follow(const struct inventory *inventory, const struct device_settings *device,
                  struct control *control);

/* Repairs the dark links that no port faces any more. `inventory` may be NULL. */
void lines_forget(const struct inventory *inventory, struct control *control);
