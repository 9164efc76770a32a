/* Strict parsing of numbers. `what` names the value in messages, as in "--load". */
#pragma once

#include <stdint.h>

#include "error.h"

/* Parses a finite decimal number that fills all of `text`. */
bool number_parse(const char *text, const char *what, double *value, struct error *error);

/* The same, for a number from `minimum` to `maximum`. */
bool number_parse_between(const char *text, const char *what, double minimum, double maximum,
                          double *value, struct error *error);

/* Parses a whole number from `minimum` to `maximum`. It may be written like 1e6. */
bool number_parse_whole(const char *text, const char *what, uint64_t minimum, uint64_t maximum,
                        uint64_t *value, struct error *error);
