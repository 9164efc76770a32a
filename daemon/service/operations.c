#include "operations.h"

#include "service_private.h"

#define REQUEST(name) LIGHTPATH__REQUEST__OPERATION_##name

const struct operation operations[] = {
    {REQUEST(SETUP), "setup", .writes = true, answer_setup},
    {REQUEST(SETUP), "compute-path", .answer = answer_setup, .always_dry = true},
    {REQUEST(TEARDOWN), "teardown", .writes = true, answer_teardown},
    {REQUEST(RESIZE), "resize", .writes = true, answer_resize},
    {REQUEST(EDIT), "edit", .writes = true, answer_edit},
    {REQUEST(BATCH), .writes = true, answer_batch},
    {REQUEST(DEFRAGMENT), "defragment", .writes = true, answer_defragment},
    {REQUEST(GET), .answer = answer_get},
    {REQUEST(LIST), .answer = answer_list},
    {REQUEST(FREE_SLOTS), "get-free-slots", .answer = answer_free_slots},

    {REQUEST(NETWORK), .answer = answer_network},
    {REQUEST(FAULT), "set-fault", .writes = true, answer_fault, .despite_lock = true},
    {REQUEST(CUT), "cut", .writes = true, answer_fault, .despite_lock = true},
    {REQUEST(REPAIR), "repair", .writes = true, answer_fault, .despite_lock = true},
    {REQUEST(ADD_NODE), "add-node", .writes = true, answer_add_node},
    {REQUEST(REMOVE_NODE), "remove-node", .writes = true, answer_remove_node},
    {REQUEST(ADD_LINK), "add-link", .writes = true, answer_add_link},
    {REQUEST(REMOVE_LINK), "remove-link", .writes = true, answer_remove_link},
    {REQUEST(RESERVE), "reserve", .writes = true, answer_reserve},
    {REQUEST(UNRESERVE), "unreserve", .writes = true, answer_unreserve},

    {REQUEST(RECONFIGURE), "reconfigure", .writes = true, answer_reconfigure},
    {REQUEST(EXPORT_STATE), "export", .answer = answer_export},
    {REQUEST(IMPORT_STATE), "import", .writes = true, answer_import},

    {REQUEST(DEVICES), "get-devices", .answer = answer_devices},

    {REQUEST(STATUS), .answer = answer_status},
    {REQUEST(ALGORITHMS), .answer = answer_algorithms},
    {REQUEST(HISTORY), "get-history", .answer = answer_history},
    {REQUEST(SUBSCRIBE), .answer = answer_subscribe},
    {REQUEST(RELOAD), .writes = true, answer_reload, .despite_lock = true, .local = true},

    {REQUEST(CLUSTER), "get-cluster", .answer = answer_cluster},
    {REQUEST(HAND_OVER), "hand-over", .writes = true, answer_hand_over, .despite_lock = true},
    {0},
};

static bool is_dry_run(const Lightpath__Request *request)
{
    return (request->operation_case == REQUEST(SETUP) && request->setup->dry_run) ||
           (request->operation_case == REQUEST(BATCH) && request->batch->dry_run) ||
           (request->operation_case == REQUEST(DEFRAGMENT) && request->defragment->dry_run);
}

static bool check_write(const struct call *call, const struct operation *operation,
                        struct error *error)
{
    const Lightpath__Request *request = call->request;
    if (!call->caller->may_write)
        return fail(error, ERROR_DENIED, "this user may only read");
    if (operation->local ||
        (request->operation_case == REQUEST(RECONFIGURE) && request->reconfigure->dry_run))
        return true;
    return replica_check_lead(call->service->replica, error) &&
           (operation->despite_lock || service_check_lock(call->service, call->caller, error));
}

static bool carry_out(struct call *call, struct error *error)
{
    const struct operation *operation = operations;
    while (operation->request && operation->request != call->request->operation_case)
        operation++;
    if (!operation->request)
        return fail(error, ERROR_INVALID, "the request has no operation");
    bool writes = operation->writes && !is_dry_run(call->request);
    if (writes && !check_write(call, operation, error))
        return false;

    bool answered = operation->answer(call, error);
    if (writes && !call->restored)
        service_restore(call->service);
    return answered;
}

Lightpath__Reply *operations_answer(struct service *service, struct arena *arena,
                                    const Lightpath__Request *request, const struct caller *caller)
{
    struct call call = {service, service->control, arena, .request = request, .caller = caller};
    struct error error;
    if (carry_out(&call, &error))
        return call.reply;
    Lightpath__Reply *reply = describe_failure(arena, request->id, &error);
    if (error.code == ERROR_NOT_LEADER) {
        struct member_view view;
        replica_look(service->replica, &view);
        reply->error->leader = message_copy_text(arena, view.head.leader.api);
    }
    return reply;
}
