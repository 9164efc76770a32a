#include "entries.h"

#include <inttypes.h>
#include <stdlib.h>

#include "known.h"

enum {
    MOST_ENTRIES_AT_ONCE = 10000
};

const struct lysc_node *entries_schema(const struct session *session, const struct entry_list *list)
{
    return list->schema_path ? schema_node(session->datastore->yang, list->schema_path) : NULL;
}

uint64_t entries_find(const struct session *session, const struct entry_list *list, const char *key)
{
    struct tree tree = tree_create(session->datastore, NULL);
    return list->data->find(&tree, key);
}

json_t *entries_read(const struct session *session, const struct entry_list *list, uint64_t id)
{
    struct tree tree = tree_create(session->datastore, NULL);
    tree.only_config = true;
    json_t *entry = list->data->build(&tree, id);
    tree_free(&tree);
    return entry;
}

/* Its reply is of no use, and there may be very many. */
static bool tear_down(struct session *session, uint64_t id)
{
    struct arena memory = {0};
    struct session brief = {session->datastore, &memory, .caller = session->caller};
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    selector.key_case = LIGHTPATH__SELECTOR__KEY_ID;
    selector.id = id;
    bool done = session_call(&brief, LIGHTPATH__REQUEST__OPERATION_TEARDOWN, &selector);
    if (!done)
        session->refusal =
            (struct refusal){brief.refusal.code,
                             .message = message_copy_text(session->arena, brief.refusal.message)};
    arena_free(&memory);
    return done;
}

const char *entries_create(struct session *session, const struct entry_list *list, json_t *entry)
{
    const char *key = json_string_value(json_object_get(entry, list->key));
    uint64_t id = list->write(session, &(struct entry_change){.wanted = entry, .is_whole = true});
    if (!id)
        return NULL;
    return key && *key ? message_copy_text(session->arena, key)
                       : arena_printf(session->arena, "%" PRIu64, id);
}

/* `key` may also be the id of an entry that has a name. */
static bool check_key(struct session *session, const struct entry_list *list, const char *key,
                      const struct entry_change *change)
{
    const char *given = json_string_value(json_object_get(change->wanted, list->key));
    const char *old = json_string_value(json_object_get(change->old, list->key));
    struct error error;
    error_set(&error, ERROR_INVALID, "the %s in the body must be that in the URL", list->key);
    return (*key && text_same(given, old ? old : key)) || session_fail(session, &error);
}

bool entries_edit(struct session *session, const struct entry_list *list, const char *key,
                  const json_t *patch, enum patch_operation operation)
{
    enum patch_operation own = operation;
    patch_unmark(patch, &own);
    uint64_t id = entries_find(session, list, key);
    const char *name = arena_printf(session->arena, "%s \"%.200s\"", list->name, key);
    if (!id && own == PATCH_NONE)
        return session_refuse(session, "data-missing", "there is no such %s", name);
    json_t *old = id ? entries_read(session, list, id) : NULL;
    struct entry_change change = {old, json_deep_copy(old), id, own == PATCH_REPLACE};
    bool ok =
        patch_apply(session, &change.wanted, patch, operation, entries_schema(session, list), name);
    if (ok && change.wanted)
        ok = check_key(session, list, key, &change) && list->write(session, &change);
    else if (ok && id)
        ok = tear_down(session, id);
    json_decref(change.wanted);
    json_decref(old);
    return ok;
}

static const char *key_in(const struct entry_list *list, const json_t *patch)
{
    enum patch_operation ignored;
    const json_t *entry = patch_unmark(patch, &ignored);
    return json_string_value(patch_unmark(json_object_get(entry, list->key), &ignored));
}

static int compare_ids(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool remove_all_but(struct session *session, const struct entry_list *list,
                           const json_t *kept)
{
    size_t count = json_array_size(kept);
    uint64_t *ids = arena_alloc(session->arena, count * sizeof *ids);
    for (size_t i = 0; i < count; i++)
        ids[i] = entries_find(session, list, key_in(list, json_array_get(kept, i)));
    qsort(ids, count, sizeof *ids, compare_ids);
    const struct tree tree = tree_create(session->datastore, NULL);
    for (uint64_t id = 0; (id = list->data->next(&tree, id));) {
        if (!bsearch(&id, ids, count, sizeof *ids, compare_ids) && !tear_down(session, id))
            return false;
    }
    return true;
}

static bool find_entries(const struct entry_list *list, const json_t *container, json_t **entries,
                         struct error *error)
{
    const char *name;
    json_t *value;
    *entries = NULL;
    json_object_foreach ((json_t *)container, name, value) {
        if (!text_same(known_local_name(name), list->name) || !json_is_array(value))
            return fail(error, ERROR_UNSUPPORTED,
                        "only the list %s can be written here, and not \"%.100s\"", list->name,
                        name);
        *entries = value;
    }
    for (size_t i = 0; i < json_array_size(*entries); i++) {
        if (!key_in(list, json_array_get(*entries, i)))
            return fail(error, ERROR_INVALID, "each %s needs its %s", list->name, list->key);
    }
    return json_array_size(*entries) <= MOST_ENTRIES_AT_ONCE ||
           fail(error, ERROR_LIMIT, "more than the limit of %d entries in one edit",
                MOST_ENTRIES_AT_ONCE);
}

bool entries_edit_all(struct session *session, const struct entry_list *list, const json_t *patch,
                      enum patch_operation operation)
{
    json_t *entries;
    struct error error;
    if (!find_entries(list, patch_unmark(patch, &operation), &entries, &error))
        return session_fail(session, &error);
    if (operation == PATCH_CREATE)
        return session_refuse(session, "data-exists", "the container of each %s exists always",
                              list->name);
    if (operation == PATCH_DELETE || operation == PATCH_REMOVE)
        return remove_all_but(session, list, NULL);
    if (operation == PATCH_REPLACE && !remove_all_but(session, list, entries))
        return false;
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const char *key = key_in(list, entry);
        if (entries_edit(session, list, key, entry, operation))
            continue;
        if (!session->refusal.tag)
            session->refusal.message = arena_printf(session->arena, "%s \"%s\": %s", list->name,
                                                    key, session->refusal.message);
        return false;
    }
    return true;
}
