/* What lightpath qot route finds, as JSON and for people. */
#pragma once

#include <jansson.h>

#include "engine.h"

/* Under the model equipment. It follows the comb of `format` through the elements, or with NO_INDEX
 * the reference comb. */
json_t *route_report_by_equipment(const struct network *network, const struct profile *profile,
                                  const struct lp_route *route, uint32_t format,
                                  struct error *error);

/* Under a GN model. It follows `format` over the links, or with NO_INDEX the most robust. */
json_t *route_report_by_gn(const struct network *network, const struct profile *profile,
                           const struct lp_route *route, uint32_t format, struct error *error);

void route_report_print(const json_t *report);
