/* Messages on standard error: one line each, after the program's name, with control characters
 * escaped. */
#pragma once

void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Something went wrong, and the program carries on. */
#define log_warning(...) log_info("warning: " __VA_ARGS__)
