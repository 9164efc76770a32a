/* What every function of the library does first and last. */
#pragma once

#include <jansson.h>
#include <lightpath/library.h>
#include <locale.h>
#include <stdatomic.h>

#include "error.h"
#include "log.h"

struct lp_call {
    struct error error;
    enum lp_failure failure;
    atomic_bool is_stopped;
    bool has_stopped; /* that, or the executor, is the cause of the error */
    char **notices;
    size_t notice_count, notice_capacity;
    void *result;

    /* The thread's own, while the call is in progress. */
    struct log_receiver earlier_receiver;
    locale_t earlier_locale;
    locale_t locale; /* in which numbers have a decimal point */
};

/* Forgets the last use. Until call_end, this thread's log goes to the call. */
void call_begin(struct lp_call *call);

/* Returns `ok`. If that is false, the call's error must be set. */
bool call_end(struct lp_call *call, bool ok);

/* The same with a result, which it releases. NULL is a failure. */
const char *call_end_with_json(struct lp_call *call, json_t *result);

/* Sets the error for a call that is stopped. Returns false. */
bool call_fail_stopped(struct lp_call *call, struct error *error);
