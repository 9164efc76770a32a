#include "resource.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "library.h"

static const struct tree_top tops[] = {
    {"ietf-network:networks", network_data, true, false},
    {"lightpath:lightpaths", lightpath_data, true, false},
    {"lightpath:algorithms", lightpath_data_algorithms, true, true},
    {"lightpath:devices", lightpath_data_devices, true, true},
    {"lightpath:faults", lightpath_data_faults, true, true},
    {"lightpath:reservations", lightpath_data_reservations, true, true},
    {"lightpath:statistics", lightpath_data_statistics, true, true},
    {"ietf-yang-library:yang-library", library_data, true, true},
    {"ietf-yang-library:modules-state", library_data_modules_state, true, true},
    {"ietf-restconf-monitoring:restconf-state", library_data_restconf_state, false, true},
};

/* Returns NULL after the last. */
static const struct tree_top *top_at(const struct datastore *datastore, size_t index)
{
    if (index < COUNT_OF(tops))
        return &tops[index];
    return index == COUNT_OF(tops) ? datastore->tapi_top : NULL;
}

const struct tree_top *resource_find_top(const struct datastore *datastore, const char *name)
{
    const struct tree_top *top;
    for (size_t i = 0; (top = top_at(datastore, i)); i++) {
        if (strcmp(top->name, name) == 0)
            break;
    }
    return top;
}

json_t *resource_build_all(struct tree *tree, const struct filter *filter)
{
    json_t *all = json_object();
    tree->only_config = filter->content == CONTENT_CONFIG;
    const struct tree_top *top;
    for (size_t i = 0; (top = top_at(tree->datastore, i)); i++) {
        bool is_restconfs = top->build == library_data_restconf_state;
        if ((!top->is_state || !tree->only_config) && (tree->origin || !is_restconfs))
            json_object_set_new(all, top->name, top->build(tree));
    }
    return all;
}

const struct lysc_node *resource_top_schema(const struct tree *tree, const struct tree_top *top)
{
    char path[128];
    snprintf(path, sizeof path, "/%s", top->name);
    return top->has_schema ? schema_node(tree->yang, path) : NULL;
}

static bool value_is(const json_t *value, const char *text)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    return (json_is_string(value) || json_is_integer(value)) &&
           strcmp(text, json_is_string(value) ? json_string_value(value) : digits) == 0;
}

static bool has_keys(json_t *entry, const struct step *step)
{
    if (!json_is_object(entry))
        return value_is(entry, step->keys[0]);
    size_t matched = 0;
    for (void *at = json_object_iter(entry);
         at && matched < step->key_count &&
         value_is(json_object_iter_value(at), step->keys[matched]);
         at = json_object_iter_next(entry, at))
        matched++;
    return matched == step->key_count;
}

static json_t *find_entry(struct tree *tree, json_t *list, const struct step *step)
{
    struct lazy lazy = tree_list_of(tree, list);
    uint64_t number = lazy.list ? lazy_find(tree, lazy, step->keys[0]) : 0;
    tree->one_entry |= number != 0;
    if (number)
        return lazy_build(tree, lazy, number);
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (has_keys(json_array_get(list, i), step))
            return json_incref(json_array_get(list, i));
    }
    return NULL;
}

/* Moves `target` from a container or an entry to the child that `name` means. */
static bool find_child(struct target *target, const char *name)
{
    json_t *parent =
               json_is_array(target->value) ? json_array_get(target->value, 0) : target->value,
           *value;
    const char *member;
    json_object_foreach (parent, member, value) {
        char full[sizeof target->name];
        snprintf(full, sizeof full, "%.*s%s",
                 strchr(member, ':') ? 0 : (int)(known_local_name(target->name) - target->name),
                 target->name, member);
        if (strcmp(name, full) == 0 || strcmp(name, known_local_name(full)) == 0) {
            target->is_state |= known_is_state(target->name, name);
            memcpy(target->name, full, sizeof full);
            target->schema = schema_child(target->schema, name);
            parent = target->value;
            target->value = json_incref(value);
            json_decref(parent);
            return true;
        }
    }
    return false;
}

static bool apply_keys(struct tree *tree, struct target *target, const struct step *step, bool last,
                       struct error *error)
{
    struct lazy lazy = tree_list_of(tree, target->value);
    bool is_list = lazy.list || json_is_array(target->value);
    size_t keys = is_list ? schema_key_count(target->schema, json_array_get(target->value, 0)) : 0;
    target->whole_list = is_list && !step->key_count;
    if (target->whole_list && last)
        return !lazy.list || lazy_next(tree, lazy, 0) ||
               fail(error, ERROR_NOT_FOUND, "%s has no entries", step->name);
    if (step->key_count != keys || target->whole_list)
        return fail(error, ERROR_INVALID, "%s takes %zu key%s%s", step->name, keys,
                    keys == 1 ? "" : "s",
                    step->key_count > 1 ? "; write a comma in one as %2C" : "");
    if (!is_list)
        return true;
    json_t *entry = find_entry(tree, target->value, step);
    json_decref(target->value);
    target->value = entry ? json_pack("[o]", entry) : NULL;
    return entry || fail(error, ERROR_NOT_FOUND, "there is no %s \"%.300s\"",
                         known_local_name(step->name), step->keys[0]);
}

static bool check_fields(json_t *fields, const struct lysc_node *schema, struct error *error)
{
    const char *name;
    json_t *below;
    json_object_foreach (fields, name, below) {
        const struct lysc_node *child = schema_child(schema, name);
        if (!child)
            return fail(error, ERROR_INVALID, "fields names %s, which %s does not have", name,
                        schema->name);
        if (!check_fields(below, child, error))
            return false;
    }
    return true;
}

bool resource_find(const struct resource *resource, struct tree *tree, struct target *target,
                   struct error *error)
{
    const struct tree_top *top = resource_find_top(tree->datastore, resource->steps[0].name);
    *target = (struct target){0};
    if (!top)
        return fail(error, ERROR_NOT_FOUND,
                    "there is no %s; a path starts like lightpath:lightpaths",
                    resource->steps[0].name);
    tree->only_config = resource->filter.content == CONTENT_CONFIG;
    target->is_state = top->is_state;
    snprintf(target->name, sizeof target->name, "%s", top->name);
    target->schema = resource_top_schema(tree, top);
    target->value = top->build(tree);
    for (size_t i = 0; i < resource->step_count; i++) {
        if (i && !find_child(target, resource->steps[i].name))
            return fail(error, ERROR_NOT_FOUND, "%s has no %s", resource->steps[i - 1].name,
                        resource->steps[i].name);
        if (!apply_keys(tree, target, &resource->steps[i], i + 1 == resource->step_count, error))
            return false;
    }
    return !target->schema || check_fields(resource->filter.fields, target->schema, error);
}
