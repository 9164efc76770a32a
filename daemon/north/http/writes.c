/* The RESTCONF requests that change data. Each becomes a patch of one entry, or of their container.
 */
#include "handlers.h"

#include <stdlib.h>

/* A request on its way. */
struct write {
    struct exchange *exchange;
    struct session session;
    const struct entry_list *list;
    const struct step *steps; /* from the entry down */
    size_t step_count;        /* 0 for the container */
    struct payload body;
};

/* The schema of the node that the first `count` steps lead to, or NULL. */
static const struct lysc_node *schema_at(const struct write *write, const struct step *steps,
                                         size_t count)
{
    const struct lysc_node *schema = entries_schema(&write->session, write->list);
    if (schema && !count)
        return schema->parent;
    for (size_t i = 1; i < count; i++)
        schema = schema_child(schema, steps[i].name);
    return schema;
}

static json_t *read_body(struct write *write, const char *name, const struct lysc_node *schema)
{
    struct error error;
    const char *module =
        text_ends_with(name, "-end-point-spec") ? "tapi-photonic-media" : write->list->module;
    json_t *value = payload_read(&write->body, module, known_local_name(name), schema, &error);
    if (!value)
        session_fail(&write->session, &error);
    return value;
}

/* Takes `value`, which is the patch of the node at the end of `steps`, and returns that of the
 * entry. */
static json_t *nest(const struct write *write, const struct step *steps, size_t count,
                    json_t *value)
{
    for (size_t i = count - 1; i; i--) {
        const char *key = patch_key_name(schema_at(write, steps, i + 1), steps[i].name);
        if (key && *key && i + 1 < count)
            json_object_set_new(value, key, json_string(steps[i].keys[0]));
        value = json_pack(key ? "{s[o]}" : "{so}", steps[i].name, value);
    }
    return value;
}

static const char *key_in(const json_t *value, const char *key)
{
    return json_string_value(*key ? json_object_get(value, key) : value);
}

static bool set_location(struct write *write, const char *path, const char *name, const char *key)
{
    struct exchange *exchange = write->exchange;
    char *encoded = key ? must(evhttp_uriencode(key, -1, false)) : NULL;
    int length = (int)strlen(path) - text_ends_with(path, "/");
    path = arena_printf(&exchange->arena, "%.*s%s%s%s%s", length, path, name ? "/" : "",
                        name ? name : "", key ? "=" : "", key ? encoded : "");
    free(encoded);
    exchange_set_header(exchange, "Location", exchange_url(exchange, path));
    exchange->status = STATUS_CREATED;
    return true;
}

static bool write_container(struct write *write, const char *name)
{
    const struct entry_list *list = write->list;
    bool creates = write->exchange->method == EVHTTP_REQ_POST;
    json_t *value = creates ? read_body(write, list->name, entries_schema(&write->session, list))
                            : read_body(write, name, schema_at(write, NULL, 0));
    bool ok = value != NULL;
    if (ok && creates) {
        const char *key = entries_create(&write->session, list, value);
        ok = key && set_location(write, write->exchange->path, list->name, key);
    } else if (ok) {
        service_begin(write->session.datastore->service);
        ok = entries_edit_all(&write->session, list, value, PATCH_MERGE);
        service_end(write->session.datastore->service, ok);
    }
    json_decref(value);
    return ok;
}

/* Edits the node at the end of `steps`. If that is an entry without a key there, it gets the
 * body's. */
static bool write_node(struct write *write, struct step *steps, size_t count,
                       enum patch_operation operation)
{
    struct step *last = &steps[count - 1];
    const struct lysc_node *schema = schema_at(write, steps, count);
    const char *key = patch_key_name(schema, last->name);
    json_t *value;
    if (operation != PATCH_DELETE)
        value = read_body(write, last->name, schema);
    else if (key && *key) /* an entry of a list */
        value = json_pack("{ss}", key, last->keys[0]);
    else
        value = json_string(key ? last->keys[0] : "");
    if (!value)
        return false;
    if (key && !last->key_count && key_in(value, key))
        last->keys[last->key_count++] = message_copy_text(write->session.arena, key_in(value, key));
    if (key && count > 1 && (!last->key_count || !text_same(key_in(value, key), last->keys[0]))) {
        json_decref(value);
        return session_fail(
            &write->session,
            &(struct error){ERROR_INVALID,
                            .message = "the key in the body must be that in the URL"});
    }
    json_t *patch = nest(write, steps, count, patch_mark(value, operation));
    bool ok = entries_edit(&write->session, write->list, steps[0].keys[0], patch, PATCH_NONE);
    json_decref(patch);
    return ok;
}

/* A POST makes a child. Ansible sends it to the URL of the new node itself, so that will do too. */
static bool post(struct write *write, struct step *steps)
{
    size_t count = write->step_count;
    char *name = payload_top_name(&write->body);
    bool is_child = name && !text_same(name, known_local_name(steps[count - 1].name)) &&
                    count < RESOURCE_MAX_STEPS;
    if (is_child)
        steps[count++] = (struct step){.name = message_text(write->session.arena, name)};
    free(name);
    return write_node(write, steps, count, PATCH_CREATE) &&
           set_location(write, write->exchange->path, is_child ? steps[count - 1].name : NULL,
                        is_child ? steps[count - 1].keys[0] : NULL);
}

static bool write_entry(struct write *write, bool exists)
{
    struct step steps[RESOURCE_MAX_STEPS];
    memcpy(steps, write->steps, write->step_count * sizeof *steps);
    switch (write->exchange->method) {
    case EVHTTP_REQ_POST:
        return post(write, steps);
    case EVHTTP_REQ_PUT:
        return write_node(write, steps, write->step_count, PATCH_REPLACE) &&
               (exists || set_location(write, write->exchange->path, NULL, NULL));
    default:
        return write_node(write, steps, write->step_count,
                          write->exchange->method == EVHTTP_REQ_PATCH ? PATCH_MERGE : PATCH_DELETE);
    }
}

/* Whether the configuration has what the first `count` steps lead to. */
static bool exists(const struct write *write, struct resource resource, size_t count,
                   struct error *error)
{
    struct tree tree = tree_create(write->session.datastore, NULL);
    struct target target;
    resource.step_count = count;
    resource.filter = (struct filter){.content = CONTENT_CONFIG};
    bool found = resource_find(&resource, &tree, &target, error);
    json_decref(target.value);
    tree_free(&tree);
    return found;
}

/* Only PUT and POST make what is not there, and below an entry only if that is. */
static bool check_target(struct write *write, const struct resource *resource, bool *is_there)
{
    struct error error;
    size_t count = resource->step_count;
    *is_there = exists(write, *resource, count, &error);
    bool may_create = write->exchange->method & (EVHTTP_REQ_PUT | EVHTTP_REQ_POST);
    if (*is_there || (may_create && error.code == ERROR_NOT_FOUND &&
                      (write->step_count == 1 ||
                       exists(write, *resource, count - write->step_count + 1, &error))))
        return conditions_check_write(write->exchange, *is_there);
    return exchange_fail(write->exchange, &error);
}

void writes_serve(struct exchange *exchange, const struct resource *resource,
                  const struct entry_list *list, size_t entry_step)
{
    struct write write = {exchange, exchange_session(exchange), list, &resource->steps[entry_step],
                          .step_count = resource->step_count - entry_step};
    /* First, since an edit looks at what there is, which on a standby may be out of date. */
    if (!session_check_writer(&write.session)) {
        exchange_pass_on(exchange, &write.session.refusal);
        return;
    }
    bool is_there;
    if (!check_target(&write, resource, &is_there) || !exchange_take_body(exchange, &write.body))
        return;
    exchange->status = HTTP_NOCONTENT;
    if (!(write.step_count ? write_entry(&write, is_there)
                           : write_container(&write, resource->steps[entry_step - 1].name)))
        exchange_pass_on(exchange, &write.session.refusal);
}
