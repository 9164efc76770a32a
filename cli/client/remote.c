#include "remote.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "log.h"
#include "network_file.h"
#include "number.h"
#include "options.h"
#include "render.h"
#include "tcp_connect.h"
#include "text.h"

bool remote_fail(struct remote *remote, const Lightpath__Error *error)
{
    if (!error)
        return fail(&remote->error, ERROR_SYSTEM, "%s", lp_client_error(remote->client));
    bool missing = error->code == LIGHTPATH__ERROR__CODE__NOT_FOUND;
    return fail(&remote->error, missing ? ERROR_NOT_FOUND : ERROR_INVALID, "%s", error->message);
}

static bool prepare(struct remote *remote)
{
    json_t *fields = json_object();
    remote_put(fields, "user", getenv("LIGHTPATH_USER"));
    remote_put(fields, "password", getenv("LIGHTPATH_PASSWORD"));
    remote_put(fields, "token", getenv("LIGHTPATH_TOKEN"));
    const Lightpath__Login *login = remote_message(remote, &lightpath__login__descriptor, fields);
    if (!login)
        return false;
    remote->daemons = must(lp_failover_create(remote->socket, tcp_connect, getenv("LIGHTPATH_CA")));
    lp_failover_set_login(remote->daemons, login);
    return true;
}

const Lightpath__Reply *remote_call(struct remote *remote,
                                    Lightpath__Request__OperationCase operation, void *body)
{
    if (!remote->daemons && !prepare(remote))
        return NULL;
    const Lightpath__Reply *reply =
        lp_failover_call(remote->daemons, describe_request(&remote->arena, operation, body));
    remote->client = lp_failover_client(remote->daemons);
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_ERROR)
        return reply;
    remote_fail(remote, reply->error);
    return NULL;
}

bool remote_each_matching(struct remote *remote, Lightpath__List list,
                          void (*visit)(const Lightpath__Lightpath *, void *context), void *context)
{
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

bool remote_each_lightpath(struct remote *remote,
                           void (*visit)(const Lightpath__Lightpath *, void *context),
                           void *context)
{
    return remote_each_matching(remote, (Lightpath__List)LIGHTPATH__LIST__INIT, visit, context);
}

struct network *remote_fetch_network(struct remote *remote, const Lightpath__Network **all)
{
    Lightpath__GetNetwork request = LIGHTPATH__GET_NETWORK__INIT;
    request.documents = true;
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_NETWORK, &request);
    if (reply && all)
        *all = reply->network;
    return reply ? network_parse(reply->network->network_document, "the daemon's network",
                                 &remote->error)
                 : NULL;
}

void *remote_message(struct remote *remote, const ProtobufCMessageDescriptor *type, json_t *fields)
{
    void *message = message_from_json(&remote->arena, type, fields, &remote->error);
    json_decref(fields);
    if (!message)
        remote->error.code = ERROR_USAGE;
    return message;
}

/* The daemon refuses text that is not UTF-8, and says so. */
void remote_put(json_t *fields, const char *key, const char *text)
{
    if (text)
        json_object_set_new(fields, key, json_string_nocheck(text));
}

void remote_put_list(json_t *fields, const char *key, const struct words *words)
{
    json_t *list = words->count ? json_array() : NULL;
    for (size_t i = 0; i < words->count; i++)
        json_array_append_new(list, json_string_nocheck(words->items[i]));
    json_object_set_new(fields, key, list);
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
    lp_failover_close(remote->daemons);
    arena_free(&remote->arena);
    return ok ? EXIT_SUCCESS : options_report(&remote->error);
}
