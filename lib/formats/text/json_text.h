/* JSON in and out, on Jansson. */
#pragma once

#include <jansson.h>

#include "error.h"

/* Enough digits for any value, and few enough that 0.1 prints as 0.1. */
#define JSON_TEXT_PRECISION JSON_REAL_PRECISION(15)

/* Parses `text`. The error names `file` and the line. */
json_t *json_text_parse(const char *text, const char *file, struct error *error);

/* Reads a number, or a string that is one. Returns NaN for anything else, and for NULL. */
double json_text_to_number(const json_t *value);

/* A number that prints without a fraction if it is whole, and as null if it is not finite. */
json_t *json_text_number(double value);

/* Writes `json` and a line end, indented or on one line, and releases it. */
void json_text_write(json_t *json, FILE *out, bool indented);
