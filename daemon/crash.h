/* Last words. */
#pragma once

#include "control.h"

/* From now on, a crash says which plugin was deciding, if any, and then takes its usual course.
 * `control` may be NULL, to stop that. */
void crash_watch(const struct control *control);
