/* Errors: a code for programs, and for people a message with the cause and the remedy.
 *
 * A function that can fail takes a `struct error *` last, and fills it in when it returns false
 * or NULL. Messages are valid UTF-8 without control characters, whatever text went into them. */
#pragma once

#include <stdbool.h>

enum error_code {
    ERROR_INVALID = 1, /* the input is wrong */
    ERROR_USAGE,       /* the command line is wrong */
    ERROR_MALFORMED,   /* a message cannot be parsed */
    ERROR_UNSUPPORTED, /* a message asks for what this version does not know */
    ERROR_NOT_FOUND,
    ERROR_CONFLICT, /* the input clashes with what exists */
    ERROR_DENIED,   /* the client may not do this */
    ERROR_LIMIT,
    ERROR_PLUGIN,
    ERROR_STORAGE,
    ERROR_SYSTEM,
    ERROR_LOCKED,      /* by another client */
    ERROR_NOT_LEADER,  /* another member of the cluster takes changes */
    ERROR_UNAVAILABLE, /* none does at the moment */
    ERROR_IN_DOUBT,    /* a change may or may not have been made */
};

struct error {
    enum error_code code;
    char message[1024];
    const char *field; /* of a request, that is to blame, like "constraints.via"; or NULL */
};

void error_set(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));

/* Puts "CONTEXT: " before the message. */
void error_prefix(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));

/* The same as expressions that are false, for `return fail(...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_in(...) (error_prefix(__VA_ARGS__), false)

/* Blames the command line for an error that is already set. */
#define fail_usage(error) ((error)->code = ERROR_USAGE, false)

/* Blames a field of the request for an error that is already set. */
#define fail_field(error, name) ((error)->field = (name), false)
