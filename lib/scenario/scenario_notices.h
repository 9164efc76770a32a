/* Notices of what a network says that its profile has no use for. */
#pragma once

#include "profile.h"

void scenario_log_notices(const struct network *network, const struct profile *profile,
                          const char *file);
