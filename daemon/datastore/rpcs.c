#include "rpcs.h"

#include <stdio.h>

#include "payload.h"
#include "tree.h"

#define MODULE "lightpath:"

json_t *rpcs_list(void)
{
    json_t *list = json_object();
    for (const struct operation *operation = operations; operation->request; operation++) {
        if (operation->rpc)
            json_object_update_new(list, json_pack("{s+[n]}", MODULE, operation->rpc));
    }
    return list;
}

const struct operation *rpcs_find(const char *name)
{
    for (const struct operation *operation = operations; operation->request; operation++) {
        if (operation->rpc && text_starts_with(name, MODULE) &&
            strcmp(operation->rpc, name + strlen(MODULE)) == 0)
            return operation;
    }
    return NULL;
}

const struct lysc_node *rpcs_schema(const struct datastore *datastore,
                                    const struct operation *operation)
{
    char path[64];
    snprintf(path, sizeof path, "/" MODULE "%s", operation->rpc);
    return schema_node(datastore->yang, path);
}

/* Returns the API's message, or NULL. */
static void *read_input(struct session *session, const struct operation *operation,
                        const json_t *input)
{
    struct error error;
    void *message = NULL;
    json_t *members = payload_validate(input, rpcs_schema(session->datastore, operation), &error);
    if (members)
        message = message_from_json(session->arena, describe_operation(operation->request), members,
                                    &error);
    json_decref(members);
    if (!message)
        session_fail(session, &error);
    return message;
}

static json_t *plain_output(const Lightpath__Reply *reply)
{
    bool named = reply->result_case == LIGHTPATH__REPLY__RESULT_BLOCKED ||
                 reply->result_case == LIGHTPATH__REPLY__RESULT_LIGHTPATH;
    return tree_plain(named ? &reply->base : &reply->changed->base /* a union */);
}

json_t *rpcs_invoke(struct session *session, const struct operation *operation, const json_t *input)
{
    void *message = read_input(session, operation, input);
    if (!message)
        return NULL;
    if (operation->always_dry)
        ((Lightpath__Setup *)message)->dry_run = true;
    const Lightpath__Reply *reply = session_call(session, operation->request, message);
    return reply
               ? schema_shape(rpcs_schema(session->datastore, operation), plain_output(reply), true)
               : NULL;
}
