#include "datastore.h"

#include "operations.h"
#include "utf8.h"

bool datastore_load(struct datastore *datastore, struct error *error)
{
    if (!datastore->tapi_paths)
        datastore->tapi_paths = json_array();
    return datastore->yang || (datastore->yang = schema_load(error));
}

void datastore_unload(struct datastore *datastore)
{
    ly_ctx_destroy((struct ly_ctx *)datastore->yang);
    json_decref(datastore->tapi_paths);
    datastore->yang = NULL;
    datastore->tapi_paths = NULL;
}

const char *refusal_tag(const struct refusal *refusal)
{
    if (refusal->tag)
        return refusal->tag;
    switch (refusal->code) {
    case LIGHTPATH__ERROR__CODE__INVALID:
    case LIGHTPATH__ERROR__CODE__NOT_FOUND:
        return "invalid-value";
    case LIGHTPATH__ERROR__CODE__MALFORMED:
        return "malformed-message";
    case LIGHTPATH__ERROR__CODE__UNSUPPORTED:
        return "unknown-element";
    case LIGHTPATH__ERROR__CODE__LIMIT:
        return "too-big";
    case LIGHTPATH__ERROR__CODE__CONFLICT:
        return "resource-denied";
    case LIGHTPATH__ERROR__CODE__DENIED:
        return "access-denied";
    case LIGHTPATH__ERROR__CODE__LOCKED:
        return "in-use";
    default:
        return "operation-failed";
    }
}

const char *refusal_element(const struct refusal *refusal, struct arena *arena)
{
    const char *dot = strrchr(refusal->field, '.');
    char *name = message_copy_text(arena, dot ? dot + 1 : refusal->field);
    for (char *bar; (bar = strchr(name, '_'));)
        *bar = '-';
    return name;
}

static bool take_error(struct session *session, const Lightpath__Error *error)
{
    session->refusal = (struct refusal){error->code, .message = error->message,
                                        .field = message_text_or_null(error->field)};
    if (error->code == LIGHTPATH__ERROR__CODE__NOT_LEADER)
        session->refusal.app_tag = "not-leader";
    else if (error->code == LIGHTPATH__ERROR__CODE__UNAVAILABLE)
        session->refusal.app_tag = "unavailable";
    else if (error->code == LIGHTPATH__ERROR__CODE__OUTCOME_UNKNOWN)
        session->refusal.app_tag = "outcome-unknown";
    return false;
}

static bool take_blocked(struct session *session, const Lightpath__Blocked *blocked)
{
    static const char *const reasons[] = {"blocked", "no-route",     "no-spectrum",
                                          "qot",     "search-limit", "no-transceiver"};
    _Static_assert(COUNT_OF(reasons) == OUTCOME_COUNT, "each outcome needs its name in YANG");
    session->refusal = (struct refusal){LIGHTPATH__ERROR__CODE__CONFLICT, reasons[blocked->reason],
                                        .message = blocked->detail};
    return false;
}

bool session_fail(struct session *session, const struct error *error)
{
    return take_error(session, describe_error(session->arena, error));
}

bool session_refuse(struct session *session, const char *tag, const char *format, ...)
{
    struct error error = {.code = ERROR_CONFLICT};
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    session_fail(session, &error);
    session->refusal.tag = tag;
    return false;
}

bool session_check_writer(struct session *session)
{
    struct error error;
    return service_check_writer(session->datastore->service, &session->caller, &error) ||
           session_fail(session, &error);
}

const Lightpath__Reply *session_call(struct session *session,
                                     Lightpath__Request__OperationCase operation, void *body)
{
    const Lightpath__Reply *reply =
        operations_answer(session->datastore->service, session->arena,
                          describe_request(session->arena, operation, body), &session->caller);
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_ERROR)
        return reply;
    take_error(session, reply->error);
    return NULL;
}

static bool took_effect(struct session *session, const Lightpath__Reply *reply)
{
    if (reply->result_case == LIGHTPATH__REPLY__RESULT_BLOCKED)
        return take_blocked(session, reply->blocked);
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_BATCH || reply->batch->applied)
        return true;
    if (reply->batch->cause_case == LIGHTPATH__BATCH_RESULT__CAUSE_ERROR)
        return take_error(session, reply->batch->error);
    return take_blocked(session, reply->batch->blocked);
}

const Lightpath__Reply *session_change(struct session *session,
                                       Lightpath__Request__OperationCase operation, void *body)
{
    const Lightpath__Reply *reply = session_call(session, operation, body);
    return reply && took_effect(session, reply) ? reply : NULL;
}
