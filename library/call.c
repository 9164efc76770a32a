#include "call.h"

#include <stdlib.h>

#include "alloc.h"
#include "json_text.h"

const char *lp_version(void)
{
    return LIGHTPATH_VERSION;
}

struct lp_call *lp_call_create(void)
{
    struct lp_call *call = xcalloc(1, sizeof *call);
    call->locale = must(newlocale(LC_ALL_MASK, "C", NULL));
    return call;
}

static void forget(struct lp_call *call)
{
    while (call->notice_count)
        free(call->notices[--call->notice_count]);
    free(call->result);
    call->result = NULL;
    call->has_stopped = false;
}

void lp_call_destroy(struct lp_call *call)
{
    if (!call)
        return;
    forget(call);
    free(call->notices);
    freelocale(call->locale);
    free(call);
}

enum lp_failure lp_call_failure(const struct lp_call *call)
{
    return call->failure;
}

const char *lp_call_message(const struct lp_call *call)
{
    return call->failure ? call->error.message : "";
}

const char *lp_call_notice(const struct lp_call *call, size_t index)
{
    return index < call->notice_count ? call->notices[index] : NULL;
}

void lp_call_stop(struct lp_call *call)
{
    call->is_stopped = true;
}

bool call_fail_stopped(struct lp_call *call, struct error *error)
{
    call->has_stopped = true;
    return fail(error, ERROR_SYSTEM, "the simulation was stopped");
}

static void add_notice(void *context, const char *message)
{
    struct lp_call *call = context;
    RESERVE(call->notices, call->notice_capacity, call->notice_count + 1);
    call->notices[call->notice_count++] = xstrdup(message);
}

void call_begin(struct lp_call *call)
{
    forget(call);
    call->earlier_receiver = log_redirect((struct log_receiver){add_notice, call});
    call->earlier_locale = uselocale(call->locale);
}

static enum lp_failure classify(const struct lp_call *call)
{
    if (call->has_stopped)
        return LP_STOPPED;
    switch (call->error.code) {
    case ERROR_PLUGIN:
        return LP_ALGORITHM;
    case ERROR_SYSTEM:
    case ERROR_STORAGE:
        return LP_SYSTEM;
    default:
        return LP_INVALID;
    }
}

bool call_end(struct lp_call *call, bool ok)
{
    uselocale(call->earlier_locale);
    log_redirect(call->earlier_receiver);
    call->failure = ok ? LP_NO_FAILURE : classify(call);
    return ok;
}

const char *call_end_with_json(struct lp_call *call, json_t *result)
{
    if (result)
        call->result = must(json_dumps(result, JSON_COMPACT | JSON_TEXT_PRECISION));
    json_decref(result);
    call_end(call, call->result != NULL);
    return call->result;
}
