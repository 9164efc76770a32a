/* What the command line shows of a lightpath's devices. Without any, these add nothing. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "json_text.h"
#include "table.h"

/* "pending", "installed" or "failed"; or "". */
const char *render_deployment_name(const Lightpath__Lightpath *lightpath);

void render_deployment_json(json_t *object, const Lightpath__Lightpath *lightpath);
void render_deployment_rows(struct table *table, const Lightpath__Lightpath *lightpath);

/* For the end of its line in a list. */
const char *render_deployment_suffix(const Lightpath__Lightpath *lightpath);
