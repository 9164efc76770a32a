#include "xml_tree.h"

#include <string.h>

#include "text.h"

bool xml_is_named(const xmlNode *node, const char *name)
{
    return node && node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

/* The first element called `name` among `node` and those after it. */
static xmlNode *from(xmlNode *node, const char *name)
{
    while (node && !xml_is_named(node, name))
        node = node->next;
    return node;
}

xmlNode *xml_child(const xmlNode *parent, const char *name)
{
    return parent ? from(parent->children, name) : NULL;
}

xmlNode *xml_next(const xmlNode *element)
{
    return from(element->next, (const char *)element->name);
}

/* Takes over `text`. NULL gives NULL. */
static json_t *to_json(xmlChar *text)
{
    json_t *value = text ? json_string(text_trim((char *)text)) : NULL;
    xmlFree(text);
    return value;
}

json_t *xml_property(const xmlNode *element, const char *name)
{
    return to_json(element ? xmlGetProp(element, (const xmlChar *)name) : NULL);
}

json_t *xml_content(const xmlNode *element)
{
    return to_json(element ? xmlNodeGetContent(element) : NULL);
}

bool xml_has_property(const xmlNode *element, const char *name, const char *words)
{
    json_t *value = xml_property(element, name);
    bool has = value && text_is_among(json_string_value(value), words);
    json_decref(value);
    return has;
}
