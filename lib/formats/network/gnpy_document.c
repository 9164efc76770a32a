#include "gnpy_document.h"

#include <string.h>

#include "alloc.h"
#include "graph_document.h"
#include "json_text.h"

static const json_t *unwrap(const json_t *document)
{
    const json_t *inner = graph_attribute(document, "gnpy-api:api gnpy-api:request");
    return inner ? inner : document;
}

/* The object that has `member`: the document itself, or its part under one of `keys`. */
static json_t *find_part(const json_t *document, const char *keys, const char *member)
{
    const json_t *part = graph_attribute(unwrap(document), keys);
    if (json_object_get(part, member))
        return (json_t *)part;
    return json_object_get(unwrap(document), member) ? (json_t *)unwrap(document) : NULL;
}

json_t *gnpy_topology(const json_t *document)
{
    return find_part(document, "gnpy-network-topology:topology gnpy-api:topology topology",
                     "elements");
}

json_t *gnpy_equipment(const json_t *document)
{
    return (json_t *)graph_attribute(unwrap(document),
                                     "gnpy-eqpt-config:equipment gnpy-api:equipment equipment");
}

json_t *gnpy_services(const json_t *document)
{
    return find_part(document, "gnpy-path-computation:services gnpy-api:service service",
                     "path-request");
}

const char *gnpy_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

const char *gnpy_type(const json_t *element)
{
    const char *type = gnpy_text(element, "type"), *colon = strchr(type, ':');
    return colon ? colon + 1 : type;
}

char *gnpy_to_text(const json_t *json)
{
    return must(json_dumps(json, JSON_COMPACT | JSON_SORT_KEYS | JSON_TEXT_PRECISION));
}

json_t *gnpy_bare_element(const json_t *element)
{
    static const char *const kept[] = {"uid",         "type_variety", "params",
                                       "operational", "variety_list", "amplifiers"};
    json_t *bare = must(json_pack("{ss}", "type", gnpy_type(element)));
    for (size_t i = 0; i < COUNT_OF(kept); i++) {
        if (json_object_get(element, kept[i]))
            json_object_set(bare, kept[i], json_object_get(element, kept[i]));
    }
    return bare;
}
