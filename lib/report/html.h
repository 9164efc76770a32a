/* Self-contained HTML reports. */
#pragma once

#include <stdio.h>

/* Writes like fprintf, as text: nothing in the result can be markup. */
void html_text(FILE *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Starts a page with its style and `title` as the heading, or ends it. */
void html_begin(FILE *out, const char *title);
void html_end(FILE *out);
