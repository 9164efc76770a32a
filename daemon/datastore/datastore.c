#include "datastore.h"

#include "operations.h"

static bool take_error(struct session *session, const Lightpath__Error *error)
{
    session->refusal = (struct refusal){error->code, .message = error->message};
    return false;
}

static bool take_blocked(struct session *session, const Lightpath__Blocked *blocked)
{
    static const char *const reasons[] = {"blocked", "no-route",     "no-spectrum",
                                          "qot",     "search-limit", "no-transceiver"};
    _Static_assert(COUNT_OF(reasons) == OUTCOME_COUNT, "each outcome needs its name in YANG");
    session->refusal = (struct refusal){LIGHTPATH__ERROR__CODE__CONFLICT, reasons[blocked->reason],
                                        blocked->detail};
    return false;
}

bool session_fail(struct session *session, const struct error *error)
{
    return take_error(session, describe_error(session->arena, error));
}

const Lightpath__Reply *session_call(struct session *session,
                                     Lightpath__Request__OperationCase operation, void *body)
{
    const Lightpath__Reply *reply =
        operations_answer(session->datastore->service, session->arena,
                          describe_request(session->arena, operation, body), session->may_write);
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
