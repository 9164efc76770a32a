/* Saying how two profiles differ. */
#pragma once

#include "network_change.h"

/* Adds each setting that differs between two documents that profile_parse has made. */
void profile_differences(const char *running, const char *wanted, struct differences *differences);
