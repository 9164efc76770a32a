/* Graph documents from GraphML and from the XML of SNDlib and Net2Plan, on libxml2. */
#include <libxml/parser.h>
#include <string.h>

#include "alloc.h"
#include "graph_net2plan.h"
#include "network_readers.h"
#include "text.h"

static json_t *add(json_t *graph, const char *list, const xmlNode *element)
{
    return graph_add(graph, list, (size_t)xmlGetLineNo(element));
}

static json_t *add_with_ends(json_t *graph, const char *list, const xmlNode *element)
{
    json_t *item = add(graph, list, element);
    json_object_set_new(item, "source", xml_content(xml_child(element, "source")));
    json_object_set_new(item, "target", xml_content(xml_child(element, "target")));
    return item;
}

static void read_sndlib(const xmlNode *root, json_t *graph)
{
    const xmlNode *structure = xml_child(root, "networkStructure"),
                  *nodes = xml_child(structure, "nodes");
    json_object_set_new(graph, GRAPH_KIND, json_string("SNDlib's XML"));
    json_object_set_new(graph, GRAPH_DEMAND_UNIT,
                        xml_content(xml_child(xml_child(root, "meta"), "unit")));
    json_object_set_new(graph, "planar",
                        json_boolean(xml_has_property(nodes, "coordinatesType", "pixel")));
    for (const xmlNode *node = xml_child(nodes, "node"); node; node = xml_next(node)) {
        json_t *item = add(graph, "nodes", node);
        json_object_set_new(item, "id", xml_property(node, "id"));
        json_object_set_new(item, "x", xml_content(xml_child(xml_child(node, "coordinates"), "x")));
        json_object_set_new(item, "y", xml_content(xml_child(xml_child(node, "coordinates"), "y")));
    }
    for (const xmlNode *link = xml_child(xml_child(structure, "links"), "link"); link;
         link = xml_next(link))
        add_with_ends(graph, "links", link);
    for (const xmlNode *each = xml_child(xml_child(root, "demands"), "demand"); each;
         each = xml_next(each))
        json_object_set_new(add_with_ends(graph, "demands", each), "value",
                            xml_content(xml_child(each, "demandValue")));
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
    for (const xmlNode *key = xml_child(root, "key"); key; key = xml_next(key)) {
        json_t *id = xml_property(key, "id");
        json_object_set_new(names, json_string_value(id), xml_property(key, "attr.name"));
        const xmlNode *initial =
            xml_has_property(key, "for", tag) ? xml_child(key, "default") : NULL;
        set_by_key(defaults, names, id,
                   json_object_size(defaults) < 64 ? xml_content(initial) : NULL);
    }
    for (const xmlNode *each = xml_child(xml_child(root, "graph"), tag); each;
         each = xml_next(each)) {
        json_t *item = add(graph, list, each);
        json_object_update(item, defaults);
        for (const xmlNode *data = xml_child(each, "data"); data; data = xml_next(data))
            set_by_key(item, names, xml_property(data, "key"), xml_content(data));
        for (const char *const *name = own; *name; name++)
            json_object_set_new(item, *name, xml_property(each, *name));
    }
    for (const xmlNode *data = xml_child(xml_child(root, "graph"), "data"); data;
         data = xml_next(data))
        set_by_key(json_object_get(graph, "graph"), names, xml_property(data, "key"),
                   xml_content(data));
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
    if (xml_is_named(root, "graphml")) {
        json_object_set_new(
            graph, "directed",
            json_boolean(xml_has_property(xml_child(root, "graph"), "edgedefault", "directed")));
        read_graphml_items(root, "node", (const char *[]){"id", NULL}, graph, "nodes");
        read_graphml_items(root, "edge", (const char *[]){"source", "target", NULL}, graph,
                           "links");
    } else if (xml_is_named(root, "network") && net2plan_recognise(root)) {
        net2plan_read(root, file, graph);
    } else if (xml_is_named(root, "network") &&
               (xml_child(root, "networkStructure") || xml_child(root, "demands"))) {
        read_sndlib(root, graph);
    } else {
        return fail(
            error, ERROR_INVALID,
            "%s is XML, but neither GraphML nor SNDlib's nor Net2Plan's: it starts with <%.60s>",
            file, root->name);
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
    if (strncasecmp(text + strspn(text, " \t\n"), "<!DOCTYPE html", strlen("<!DOCTYPE html")) ==
        0) {
        error_set(error, ERROR_INVALID, "%s is a web page; download the raw file instead", file);
        return NULL;
    }
    struct error cause = {.message = "1: this is not valid XML"};
    xmlParserCtxt *parser = must(xmlNewParserCtxt());
    parser->_private = &cause;
    parser->sax->serror = on_error;
    /* The text is UTF-8 by now, whatever it declares. No option here loads an entity or a DTD. */
    text += strspn(text, " \t\n");
    xmlDoc *document =
        xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8",
                          XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
    xmlFreeParserCtxt(parser);
    json_t *graph = graph_create("a graph in GraphML");
    bool ok = document ? read_document(document, file, graph, error)
                       : fail(error, ERROR_INVALID, "%s:%s", file, cause.message);
    xmlFreeDoc(document);
    if (ok)
        return graph;
    json_decref(graph);
    return NULL;
}
