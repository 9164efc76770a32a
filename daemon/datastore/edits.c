#include "edits.h"

#include <inttypes.h>
#include <stdio.h>

#include "message_fields.h"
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

const struct operation *edits_find_operation(const char *name)
{
    for (const struct operation *operation = operations; operation->request; operation++) {
        if (operation->rpc && text_starts_with(name, MODULE) &&
            strcmp(operation->rpc, name + strlen(MODULE)) == 0)
            return operation;
    }
    return NULL;
}

static const struct lysc_node *schema_of(const struct session *session,
                                         const struct operation *operation)
{
    char path[64];
    snprintf(path, sizeof path, "/" MODULE "%s", operation->rpc);
    return schema_node(session->datastore->yang, path);
}

/* Returns the API's message for a payload whose top node is `name`, or NULL. */
static void *read_input(struct session *session, const struct operation *operation,
                        const char *name, const struct payload *payload)
{
    struct error error;
    void *message = NULL;
    json_t *members = payload_validate(payload, name, schema_of(session, operation), &error);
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

json_t *edits_invoke(struct session *session, const struct operation *operation,
                     const struct payload *input)
{
    void *message = read_input(session, operation, "input", input);
    if (!message)
        return NULL;
    if (operation->always_dry)
        ((Lightpath__Setup *)message)->dry_run = true;
    const Lightpath__Reply *reply = session_call(session, operation->request, message);
    return reply ? schema_shape(schema_of(session, operation), plain_output(reply), true) : NULL;
}

/* The configuration of an entry is the input of the operation setup. */
static Lightpath__Setup *read_entry(struct session *session, const struct payload *entry)
{
    return read_input(session, edits_find_operation(MODULE "setup"), "lightpath", entry);
}

static const Lightpath__Accepted *set_up(struct session *session, Lightpath__Setup *setup)
{
    const Lightpath__Reply *reply =
        session_change(session, LIGHTPATH__REQUEST__OPERATION_SETUP, setup);
    return reply ? reply->accepted : NULL;
}

const char *edits_create_lightpath(struct session *session, const struct payload *entry)
{
    Lightpath__Setup *setup = read_entry(session, entry);
    const Lightpath__Accepted *accepted = setup ? set_up(session, setup) : NULL;
    if (!accepted)
        return NULL;
    if (accepted->existed) {
        struct error error;
        error_set(&error, ERROR_CONFLICT,
                  "lightpath \"%s\" exists already, just as it is asked for", setup->name);
        session_fail(session, &error);
        return NULL;
    }
    char id[32];
    snprintf(id, sizeof id, "%" PRIu64, accepted->lightpath->id);
    return message_copy_text(session->arena, *setup->name ? setup->name : id);
}

/* Whether the lightpath of this name was asked for otherwise than by `setup`. */
static bool clashes(struct session *session, Lightpath__Setup setup)
{
    setup.dry_run = true;
    return !session_call(session, LIGHTPATH__REQUEST__OPERATION_SETUP, &setup) &&
           session->refusal.code == LIGHTPATH__ERROR__CODE__CONFLICT;
}

/* An entry that names no method leaves a given placement as it is. */
static void assume_placement(struct session *session, const struct lightpath *old,
                             Lightpath__Setup *setup)
{
    if (setup->method_case || !old->intent.placement)
        return;
    setup->method_case = LIGHTPATH__SETUP__METHOD_PLACEMENT;
    setup->placement = message_from_fields(session->arena, &lightpath__placement__descriptor,
                                           &placement_table, old->intent.placement);
}

static bool replace(struct session *session, Lightpath__Setup *setup)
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
    return session_change(session, LIGHTPATH__REQUEST__OPERATION_BATCH, &batch) != NULL;
}

bool edits_put_lightpath(struct session *session, const char *name, const struct payload *entry,
                         bool *created)
{
    Lightpath__Setup *setup = read_entry(session, entry);
    if (!setup)
        return false;
    if (!*name || strcmp(name, setup->name) != 0)
        return session_fail(
            session,
            &(struct error){ERROR_INVALID, "the name in the body must be that in the URL"});

    const struct lightpath *old = tree_find_lightpath(session->datastore->service, name);
    Lightpath__Setup repeat = *setup;
    if (old)
        assume_placement(session, old, &repeat);
    if (old && clashes(session, repeat))
        return replace(session, setup);
    const Lightpath__Accepted *accepted = set_up(session, &repeat);
    *created = accepted && !accepted->existed;
    return accepted != NULL;
}

bool edits_delete_lightpath(struct session *session, const char *key)
{
    Lightpath__Selector selector = tree_selector(key);
    return session_call(session, LIGHTPATH__REQUEST__OPERATION_TEARDOWN, &selector) != NULL;
}
