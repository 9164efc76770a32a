#include "remote.h"

#include <stdlib.h>

#include "alloc.h"
#include "describe.h"
#include "number.h"

bool remote_fail(struct remote *remote, const Lightpath__Error *error)
{
    if (!error)
        return fail(&remote->error, ERROR_SYSTEM, "%s", lp_client_error(remote->client));
    bool missing = error->code == LIGHTPATH__ERROR__CODE__NOT_FOUND;
    return fail(&remote->error, missing ? ERROR_NOT_FOUND : ERROR_INVALID, "%s", error->message);
}

const Lightpath__Reply *remote_call(struct remote *remote,
                                    Lightpath__Request__OperationCase operation, void *body)
{
    if (!remote->client)
        remote->client = must(lp_client_connect(remote->socket));
    struct arena arena = {0};
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field(&lightpath__request__descriptor, operation);
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = operation;
    request.setup = body ? body : message_create(&arena, field->descriptor); /* a union */
    const Lightpath__Reply *reply = lp_client_call(remote->client, &request);
    arena_free(&arena);
    if (reply && reply->result_case != LIGHTPATH__REPLY__RESULT_ERROR)
        return reply;
    remote_fail(remote, reply ? reply->error : NULL);
    return NULL;
}

bool remote_each_lightpath(struct remote *remote,
                           void (*visit)(const Lightpath__Lightpath *, void *context),
                           void *context)
{
    Lightpath__List list = LIGHTPATH__LIST__INIT;
    do {
        const Lightpath__Reply *reply =
            remote_call(remote, LIGHTPATH__REQUEST__OPERATION_LIST, &list);
        if (!reply)
            return false;
        for (size_t i = 0; i < reply->page->n_lightpaths; i++)
            visit(reply->page->lightpaths[i], context);
        list.after_id = reply->page->next_after_id;
    } while (list.after_id);
    return true;
}

bool remote_selector(struct remote *remote, const char *word, Lightpath__Selector *selector)
{
    lightpath__selector__init(selector);
    if (text_is_digits(word)) {
        selector->key_case = LIGHTPATH__SELECTOR__KEY_ID;
        return number_parse_whole(word, "an id", 0, UINT64_MAX, &selector->id, &remote->error);
    }
    selector->key_case = LIGHTPATH__SELECTOR__KEY_NAME;
    selector->name = (char *)word;
    return text_check_name(word, "lightpath", &remote->error);
}

int remote_finish(struct remote *remote, bool ok)
{
    lp_client_close(remote->client);
    return ok ? EXIT_SUCCESS : options_report(&remote->error);
}
