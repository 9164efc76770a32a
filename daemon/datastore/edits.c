/* RESTCONF requests that carry an input: the operations, and creating and deleting lightpaths. */
#include "handlers.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "operations.h"
#include "payload.h"
#include "tree.h"

#define MODULE "lightpath:"

json_t *edits_list_operations(void)
{
    json_t *list = json_object();
    for (const struct operation *operation = operations; operation->request; operation++) {
        if (operation->rpc)
            json_object_update_new(list, json_pack("{s+[n]}", MODULE, operation->rpc));
    }
    return list;
}

/* The operation with this name in the YANG module, or NULL. */
static const struct operation *find_rpc(const char *name)
{
    for (const struct operation *operation = operations; operation->request; operation++) {
        if (operation->rpc && text_starts_with(name, MODULE) &&
            strcmp(operation->rpc, name + strlen(MODULE)) == 0)
            return operation;
    }
    return NULL;
}

static const struct lysc_node *schema_of(const struct exchange *exchange,
                                         const struct operation *operation)
{
    char path[64];
    snprintf(path, sizeof path, "/" MODULE "%s", operation->rpc);
    return schema_node(exchange->site->yang, path);
}

/* Returns the API's message for a body whose top node is `name`, or NULL having made the reply. */
static void *read_input(struct exchange *exchange, const struct operation *operation,
                        const char *name)
{
    struct payload body;
    struct error error;
    if (!payload_take(exchange, &body))
        return NULL;
    json_t *members = payload_validate(&body, name, schema_of(exchange, operation), &error);
    void *message = members
                        ? message_from_json(&exchange->arena,
                                            describe_operation(operation->request), members, &error)
                        : NULL;
    json_decref(members);
    if (!message)
        exchange_fail(exchange, &error);
    return message;
}

static json_t *plain_output(const Lightpath__Reply *reply)
{
    bool named = reply->result_case == LIGHTPATH__REPLY__RESULT_BLOCKED ||
                 reply->result_case == LIGHTPATH__REPLY__RESULT_LIGHTPATH;
    return tree_plain(named ? &reply->base : &reply->changed->base /* a union */);
}

void edits_serve_operation(struct exchange *exchange, const char *name)
{
    char *decoded = must(evhttp_uridecode(name, false, NULL));
    const struct operation *operation = find_rpc(decoded);
    free(decoded);
    if (!operation) {
        exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value",
                        "there is no operation %.200s; /restconf/operations lists them", name);
        return;
    }
    void *input =
        exchange_allows(exchange, "POST") ? read_input(exchange, operation, "input") : NULL;
    if (input && operation->always_dry)
        ((Lightpath__Setup *)input)->dry_run = true;
    const Lightpath__Reply *reply =
        input ? exchange_call(exchange, operation->request, input) : NULL;
    if (reply)
        exchange_reply(exchange, HTTP_OK, "lightpath:output",
                       schema_shape(schema_of(exchange, operation), plain_output(reply), true));
}

void edits_reply_created(struct exchange *exchange, const char *path, const char *key)
{
    char *encoded = must(evhttp_uriencode(key, -1, false)),
         *whole = xasprintf("/restconf/data/%s=%s", path, encoded);
    exchange->status = STATUS_CREATED;
    exchange_set_header(exchange, "Location", exchange_url(exchange, whole));
    free(whole);
    free(encoded);
}

static void create(struct exchange *exchange, Lightpath__Setup *setup)
{
    const Lightpath__Reply *reply =
        exchange_call(exchange, LIGHTPATH__REQUEST__OPERATION_SETUP, setup);
    if (!reply || !exchange_check(exchange, reply))
        return;
    char id[32];
    snprintf(id, sizeof id, "%" PRIu64, reply->accepted->lightpath->id);
    if (!reply->accepted->existed)
        edits_reply_created(exchange, "lightpath:lightpaths/lightpath",
                            *setup->name ? setup->name : id);
    else if (exchange->method == EVHTTP_REQ_PUT)
        exchange->status = HTTP_NOCONTENT;
    else
        exchange_refuse(exchange, STATUS_CONFLICT, "resource-denied",
                        "lightpath \"%s\" exists already, just as it is asked for", setup->name);
}

/* Whether the name belongs to a lightpath that was asked for differently. */
static bool clashes(struct exchange *exchange, const Lightpath__Setup *setup)
{
    Lightpath__Setup trial = *setup;
    struct service *service = exchange->site->front.service;
    trial.dry_run = true;
    if (!tree_find_lightpath(service, setup->name))
        return false;
    const Lightpath__Reply *reply = operations_answer(
        service, &exchange->arena,
        describe_request(&exchange->arena, LIGHTPATH__REQUEST__OPERATION_SETUP, &trial), false);
    return reply->result_case == LIGHTPATH__REPLY__RESULT_ERROR &&
           reply->error->code == LIGHTPATH__ERROR__CODE__CONFLICT;
}

/* A placement is not part of the configuration that is read. So a body that names no method is
 * also the same as a lightpath that was placed by hand. */
static bool is_as_placed(struct exchange *exchange, const Lightpath__Setup *setup)
{
    Lightpath__Selector name = tree_selector(setup->name);
    const Lightpath__Reply *reply =
        exchange_call(exchange, LIGHTPATH__REQUEST__OPERATION_GET, &name);
    if (!reply || setup->method_case || !reply->lightpath->placement)
        return false;
    Lightpath__Setup trial = *setup;
    trial.method_case = LIGHTPATH__SETUP__METHOD_PLACEMENT;
    trial.placement = reply->lightpath->placement;
    return exchange->role == ROLE_WRITER && !clashes(exchange, &trial);
}

static void replace(struct exchange *exchange, Lightpath__Setup *setup)
{
    Lightpath__Selector name = tree_selector(setup->name);
    Lightpath__Change changes[] = {LIGHTPATH__CHANGE__INIT, LIGHTPATH__CHANGE__INIT};
    changes[0].operation_case = LIGHTPATH__CHANGE__OPERATION_TEARDOWN;
    changes[0].teardown = &name;
    changes[1].operation_case = LIGHTPATH__CHANGE__OPERATION_SETUP;
    changes[1].setup = setup;
    Lightpath__Batch batch = LIGHTPATH__BATCH__INIT;
    batch.changes = (Lightpath__Change *[]){&changes[0], &changes[1]};
    batch.n_changes = COUNT_OF(changes);
    const Lightpath__Reply *reply =
        exchange_call(exchange, LIGHTPATH__REQUEST__OPERATION_BATCH, &batch);
    if (reply && exchange_check(exchange, reply))
        exchange->status = HTTP_NOCONTENT;
}

void edits_serve_lightpath(struct exchange *exchange, const char *name)
{
    if (exchange->method == EVHTTP_REQ_DELETE) {
        Lightpath__Selector selector = tree_selector(name);
        if (exchange_call(exchange, LIGHTPATH__REQUEST__OPERATION_TEARDOWN, &selector))
            exchange->status = HTTP_NOCONTENT;
        return;
    }
    /* The configuration of an entry is the input of the operation setup. */
    Lightpath__Setup *setup = read_input(exchange, find_rpc(MODULE "setup"), "lightpath");
    if (!setup)
        return;
    if (name && (!*name || strcmp(name, setup->name) != 0))
        exchange_refuse(exchange, HTTP_BADREQUEST, "invalid-value",
                        "the name in the body must be that in the URL");
    else if (!name || !clashes(exchange, setup))
        create(exchange, setup);
    else if (is_as_placed(exchange, setup))
        exchange->status = HTTP_NOCONTENT;
    else
        replace(exchange, setup);
}
