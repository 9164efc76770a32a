/* Last words. */
#pragma once

#include "service.h"

/* From now on, a crash says which plugin was deciding, if any, and then takes its usual course.
 * `service` may be NULL, to stop that. */
void crash_watch(const struct service *service);
