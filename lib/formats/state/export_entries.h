/* The entries of an export's lists. Each function gives one to the control, which checks it. */
#pragma once

#include <jansson.h>

#include "control.h"

/* `json` may be changed, and `arena` is for that one entry. */
typedef bool export_entry_reader(struct control *control, json_t *json, struct arena *arena,
                                 struct error *error);

export_entry_reader export_restore_fault, export_restore_reservation, export_restore_lightpath;
