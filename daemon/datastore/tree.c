#include "tree.h"

#include <stdlib.h>
#include <string.h>

json_t *tree_lazy(struct tree *tree, const struct lazy_list *list)
{
    tree->lists[tree->list_count] = list;
    return json_real((double)tree->list_count++);
}

const struct lazy_list *tree_list_of(const struct tree *tree, const json_t *value)
{
    return json_is_real(value) ? tree->lists[(size_t)json_real_value(value)] : NULL;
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
