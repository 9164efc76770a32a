/* What the fuzz targets share. A target aborts on what must never happen. */
#pragma once

#include "network.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* The path of `name` in a temporary folder that goes at exit. The caller frees it. */
char *fuzz_path(const char *name);

/* Puts the input in a file, and returns its path. */
const char *fuzz_file(const uint8_t *bytes, size_t size);

/* The built-in network germany. */
const struct network *fuzz_network(void);

/* Aborts with the message of `error` unless `condition` holds. */
void fuzz_require(bool condition, const struct error *error);

/* Returns `accepted`. A refusal must have a message, in UTF-8. */
bool fuzz_outcome(bool accepted, const struct error *error);
