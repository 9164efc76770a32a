#include "tree.h"

#include <stdlib.h>
#include <string.h>

struct tree tree_create(const struct datastore *datastore, const char *origin)
{
    return (struct tree){datastore, origin, datastore->service, .yang = datastore->yang};
}

void tree_free(struct tree *tree)
{
    arena_free(&tree->scratch);
    arena_free(&tree->lasting);
    free(tree->lazies);
    free(tree->memo.data);
}

json_t *tree_add_lazy(struct tree *tree, struct lazy lazy)
{
    RESERVE(tree->lazies, tree->lazy_capacity, tree->lazy_count + 1);
    tree->lazies[tree->lazy_count] = lazy;
    return json_real((double)tree->lazy_count++);
}

json_t *tree_lazy(struct tree *tree, const struct lazy_list *list)
{
    return tree_add_lazy(tree, (struct lazy){.list = list});
}

struct lazy tree_list_of(const struct tree *tree, const json_t *value)
{
    return json_is_real(value) ? tree->lazies[(size_t)json_real_value(value)] : (struct lazy){0};
}

uint64_t lazy_next(struct tree *tree, struct lazy lazy, uint64_t after)
{
    tree->owner = lazy.owner;
    if (!lazy.sieve || !lazy.sieve->only)
        return lazy.list->next(tree, after);
    for (;;) { /* since they may have gone meanwhile */
        uint64_t least = 0;
        for (size_t i = 0; i < lazy.sieve->only_count; i++) {
            uint64_t number = lazy.sieve->only[i];
            least = number > after && (!least || number < least) ? number : least;
        }
        if (!least || lazy.list->next(tree, least - 1) == least)
            return least;
        after = least;
    }
}

uint64_t lazy_find(struct tree *tree, struct lazy lazy, const char *key)
{
    tree->owner = lazy.owner;
    return lazy.list->find(tree, key);
}

json_t *lazy_build(struct tree *tree, struct lazy lazy, uint64_t number)
{
    tree->owner = lazy.owner;
    json_t *entry = lazy.list->build(tree, number);
    return lazy.sieve ? lazy.sieve->sift(lazy.sieve, tree, entry) : entry;
}

uint64_t tree_next_node(const struct tree *tree, uint64_t after)
{
    const struct network *network = tree_network(tree);
    while (after < network->node_count && network->nodes[after].removed)
        after++;
    return after < network->node_count ? after + 1 : 0;
}

uint64_t tree_next_link(const struct tree *tree, uint64_t after)
{
    const struct network *network = tree_network(tree);
    while (after < network->link_count && network->links[after].removed)
        after++;
    return after < network->link_count ? after + 1 : 0;
}

uint64_t tree_next_fibre(const struct tree *tree, uint64_t after)
{
    const struct network *network = tree_network(tree);
    while (after < 2 * network->link_count && !network_has_fibre(network, (uint32_t)after))
        after++;
    return after < 2 * network->link_count ? after + 1 : 0;
}

uint64_t tree_next_lightpath(const struct tree *tree, uint64_t after)
{
    const struct lightpath *next = control_next(service_control(tree->service), after);
    return next ? next->id : 0;
}

Lightpath__Selector tree_selector(const char *key)
{
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    selector.key_case =
        text_is_digits(key) ? LIGHTPATH__SELECTOR__KEY_ID : LIGHTPATH__SELECTOR__KEY_NAME;
    if (text_is_digits(key))
        selector.id = strtoull(key, NULL, 10);
    else
        selector.name = (char *)key;
    return selector;
}

const struct lightpath *tree_lightpath(const struct service *service, uint64_t id)
{
    return control_find(service_control(service), (struct selector){.id = id}, NULL);
}

const struct lightpath *tree_find_lightpath(const struct service *service, const char *key)
{
    if (text_is_digits(key))
        return tree_lightpath(service, strtoull(key, NULL, 10));
    return control_find(service_control(service), (struct selector){.name = key}, NULL);
}

json_t *tree_plain(const ProtobufCMessage *message)
{
    json_t *plain = message_to_json(message, true);
    json_t *lightpath = message->descriptor == &lightpath__lightpath__descriptor
                            ? plain
                            : json_object_get(plain, "lightpath");
    json_int_t id = json_integer_value(json_object_get(lightpath, "id"));
    if (id && !json_object_get(lightpath, "name"))
        json_object_set_new(lightpath, "name", json_sprintf("%" JSON_INTEGER_FORMAT, id));
    json_t *constraints = json_object_get(lightpath, "constraints"), *value;
    const char *key;
    void *next;
    json_object_foreach_safe(constraints, next, key, value)
    { /* zero is no limit, but it is a core */
        if (json_is_integer(value) && !json_integer_value(value) && strcmp(key, "core") != 0)
            json_object_del(constraints, key);
    }
    return plain;
}
