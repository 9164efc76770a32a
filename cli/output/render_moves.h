/* Moves of lightpaths, as JSON and as a table. */
#pragma once

#include "render.h"

/* Adds the key "moves" to `object` if there are any, and returns it. */
json_t *render_moves_json(json_t *object, Lightpath__Move *const *moves, size_t count);

void render_moves(Lightpath__Move *const *moves, size_t count);
