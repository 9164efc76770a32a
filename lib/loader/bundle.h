/* Private copies of a plugin and of its own libraries: all but those in the system's folders, and
 * those that the process has loaded already.
 *
 * The copies are edited so that they bind to each other, and never to another version. The process
 * has one list of bundles, so only one thread may use these functions. */
#pragma once

#include "error.h"

struct bundle;

/* Copies the files as they are now. If they equal those of a bundle that still exists, returns that
 * one, so that code which cannot be unloaded does not pile up. Fails with ERROR_PLUGIN if a file is
 * at fault, and with ERROR_SYSTEM if no copy can be made here. */
struct bundle *bundle_take(const char *file, struct error *error);

/* Returns a handle for dlsym and dlclose. An error names the original files, and has the same two
 * codes. */
void *bundle_load(const struct bundle *bundle, struct error *error);

/* Close the handles first. The bundle lasts while any of its code stays loaded. Accepts NULL. */
void bundle_release(struct bundle *bundle);
