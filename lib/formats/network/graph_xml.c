/* Graph documents from GraphML and from SNDlib's XML, on libxml2. */
#include <libxml/parser.h>
#include <string.h>

#include "alloc.h"
#include "network_readers.h"
#include "text.h"

static bool is_named(const xmlNode *node, const char *name)
{
    return node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

/* The first element called `name` among `node` and those after it. */
static xmlNode *from(xmlNode *node, const char *name)
{
    while (node && !is_named(node, name))
        node = node->next;
    return node;
}

static xmlNode *child(const xmlNode *parent, const char *name)
{
    return parent ? from(parent->children, name) : NULL;
}

static xmlNode *next(const xmlNode *element)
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

static json_t *property(const xmlNode *element, const char *name)
{
    return to_json(element ? xmlGetProp(element, (const xmlChar *)name) : NULL);
}

static json_t *content(const xmlNode *element)
{
    return to_json(element ? xmlNodeGetContent(element) : NULL);
}

static bool has_property(const xmlNode *element, const char *name, const char *words)
{
    json_t *value = property(element, name);
    bool has = value && text_is_among(json_string_value(value), words);
    json_decref(value);
    return has;
}

static json_t *add(json_t *graph, const char *list, const xmlNode *element)
{
    return graph_add(graph, list, (size_t)xmlGetLineNo(element));
}

static json_t *add_with_ends(json_t *graph, const char *list, const xmlNode *element)
{
    json_t *item = add(graph, list, element);
    json_object_set_new(item, "source", content(child(element, "source")));
    json_object_set_new(item, "target", content(child(element, "target")));
    return item;
}

static void read_sndlib(const xmlNode *root, json_t *graph)
{
    const xmlNode *structure = child(root, "networkStructure"), *nodes = child(structure, "nodes");
    json_object_set_new(graph, "planar",
                        json_boolean(has_property(nodes, "coordinatesType", "pixel")));
    for (const xmlNode *node = child(nodes, "node"); node; node = next(node)) {
        json_t *item = add(graph, "nodes", node);
        json_object_set_new(item, "id", property(node, "id"));
        json_object_set_new(item, "x", content(child(child(node, "coordinates"), "x")));
        json_object_set_new(item, "y", content(child(child(node, "coordinates"), "y")));
    }
    for (const xmlNode *link = child(child(structure, "links"), "link"); link; link = next(link))
        add_with_ends(graph, "links", link);
    for (const xmlNode *each = child(child(root, "demands"), "demand"); each; each = next(each))
        json_object_set_new(add_with_ends(graph, "demands", each), "value",
                            content(child(each, "demandValue")));
}

/* Sets the attribute that the GraphML key `id` stands for. Takes over `id` and `value`. */
static void set_by_key(json_t *item, const json_t *names, json_t *id, json_t *value)
{
    const json_t *name = json_object_get(names, json_string_value(id));
    json_object_set_new(item, json_string_value(name ? name : id), value);
    json_decref(id);
}

/* Adds each element called `tag`, with its data and then the XML attributes `own`. */
static void read_graphml_items(const xmlNode *root, const char *tag, const char *const *own,
                               json_t *graph, const char *list)
{
    json_t *names = json_object(), *defaults = json_object();
    for (const xmlNode *key = child(root, "key"); key; key = next(key)) {
        json_t *id = property(key, "id");
        json_object_set_new(names, json_string_value(id), property(key, "attr.name"));
        const xmlNode *initial = has_property(key, "for", tag) ? child(key, "default") : NULL;
        set_by_key(defaults, names, id, json_object_size(defaults) < 64 ? content(initial) : NULL);
    }
    for (const xmlNode *each = child(child(root, "graph"), tag); each; each = next(each)) {
        json_t *item = add(graph, list, each);
        json_object_update(item, defaults);
        for (const xmlNode *data = child(each, "data"); data; data = next(data))
            set_by_key(item, names, property(data, "key"), content(data));
        for (const char *const *name = own; *name; name++)
            json_object_set_new(item, *name, property(each, *name));
    }
    json_decref(names);
    json_decref(defaults);
}

static bool read_document(const xmlDoc *document, const char *file, json_t *graph,
                          struct error *error)
{
    const xmlNode *root = xmlDocGetRootElement(document);
    if (document->intSubset && (document->intSubset->entities || document->intSubset->pentities))
        return fail(error, ERROR_INVALID,
                    "%s declares XML entities, which are not loaded; remove its DOCTYPE", file);
    if (is_named(root, "graphml")) {
        json_object_set_new(
            graph, "directed",
            json_boolean(has_property(child(root, "graph"), "edgedefault", "directed")));
        read_graphml_items(root, "node", (const char *[]){"id", NULL}, graph, "nodes");
        read_graphml_items(root, "edge", (const char *[]){"source", "target", NULL}, graph,
                           "links");
    } else if (is_named(root, "network")) {
        read_sndlib(root, graph);
    } else {
        return fail(error, ERROR_INVALID,
                    "%s is XML, but neither GraphML nor SNDlib's: it starts with <%.60s>", file,
                    root->name);
    }
    return true;
}

/* Keeps the first error, which is the cause of the others. */
static void on_error(void *context, xmlError *cause)
{
    struct error *error = ((xmlParserCtxt *)context)->_private;
    const char *message = strstr(cause->message, "Excessive depth")
                              ? "elements are nested deeper than the limit of 256"
                              : cause->message;
    if (!error->code && cause->level == XML_ERR_FATAL)
        error_set(error, ERROR_INVALID, "%d: this is not valid XML: %.*s", cause->line,
                  (int)strcspn(message, "\n"), message);
}

json_t *graph_from_xml(const char *text, const char *file, struct error *error)
{
    struct error cause = {0, "1: this is not valid XML"};
    xmlParserCtxt *parser = must(xmlNewParserCtxt());
    parser->_private = &cause;
    parser->sax->serror = on_error;
    /* The text is UTF-8 by now, whatever it declares. No option here loads an entity or a DTD. */
    text += strspn(text, " \t\n");
    xmlDoc *document =
        xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8",
                          XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
    xmlFreeParserCtxt(parser);
    json_t *graph = graph_create();
    bool ok = document ? read_document(document, file, graph, error)
                       : fail(error, ERROR_INVALID, "%s:%s", file, cause.message);
    xmlFreeDoc(document);
    if (ok)
        return graph;
    json_decref(graph);
    return NULL;
}
