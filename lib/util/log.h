/* Messages on standard error: one line each, after the program's name, with control characters
 * escaped. */
#pragma once

void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Gives this thread's messages to a function instead, or to standard error again for a zeroed
 * receiver. Returns the earlier receiver. */
struct log_receiver {
    void (*receive)(void *context, const char *message);
    void *context;
};

struct log_receiver log_redirect(struct log_receiver receiver);

/* Something went wrong, and the program carries on. */
#define log_warning(...) log_info("warning: " __VA_ARGS__)
