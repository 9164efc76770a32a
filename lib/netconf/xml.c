#include "xml.h"

#include <libxml/parser.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "text.h"

enum {
    MOST_ATTRIBUTES = 256 /* of an element, with its namespaces */
};

void xml_put(struct bytes *out, const char *markup)
{
    bytes_put(out, markup, strlen(markup));
}

static void put_escaped(struct bytes *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '&')
            xml_put(out, "&amp;");
        else if (*text == '<')
            xml_put(out, "&lt;");
        else if (*text == '>')
            xml_put(out, "&gt;");
        else
            bytes_put(out, text, 1);
    }
}

void xml_put_leaf(struct bytes *out, const char *name, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&text, format, arguments) < 0)
        abort(); /* out of memory */
    va_end(arguments);
    xml_put(out, "<");
    xml_put(out, name);
    xml_put(out, ">");
    put_escaped(out, text);
    xml_put(out, "</");
    xml_put(out, name);
    xml_put(out, ">");
    free(text);
}

/* NETCONF forbids a document type, and with it goes all danger from entities. */
static void stop_at_doctype(void *parser, const xmlChar *name, const xmlChar *external,
                            const xmlChar *system)
{
    (void)name;
    (void)external;
    (void)system;
    ((xmlParserCtxt *)parser)->wellFormed = false;
    xmlStopParser(parser);
}

/* libxml2 takes quadratic time for them. This may count some in a comment too. */
static bool has_too_many_attributes(const struct bytes *message)
{
    size_t count = 0;
    uint8_t closer = 0; /* of the tag or the value that it is in */
    for (const uint8_t *at = message->data; at < message->data + message->size; at++) {
        if (*at == '<') {
            count = 0;
            closer = '>';
        } else if (*at == closer) {
            closer = closer == '>' ? 0 : '>';
        } else if (closer == '>' && (*at == '"' || *at == '\'')) {
            closer = *at;
            if (++count > MOST_ATTRIBUTES)
                return true;
        }
    }
    return false;
}

xmlDoc *xml_parse(const struct bytes *message, struct error *error)
{
    if (has_too_many_attributes(message)) {
        error_set(error, ERROR_LIMIT, "an element has more than the limit of %d attributes",
                  MOST_ATTRIBUTES);
        return NULL;
    }
    size_t start = 0;
    while (start < message->size && strchr(" \t\r\n", message->data[start]))
        start++;
    xmlParserCtxt *parser = must(xmlNewParserCtxt());
    parser->sax->internalSubset = stop_at_doctype;
    int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_NOCDATA |
                  XML_PARSE_NODICT;
    xmlDoc *document =
        start == message->size
            ? NULL
            : xmlCtxtReadMemory(parser, (const char *)message->data + start,
                                (int)(message->size - start), NULL, "UTF-8", options);
    if (!document || !xmlDocGetRootElement(document)) {
        const xmlError *cause = xmlCtxtGetLastError(parser);
        const char *text =
            cause && cause->message ? cause->message : "it is empty, or has a DOCTYPE";
        error_set(error, ERROR_MALFORMED, "a message is not well-formed XML: %.*s",
                  (int)strcspn(text, "\n"), text);
        xmlFreeDoc(document);
        document = NULL;
    }
    xmlFreeParserCtxt(parser);
    xmlResetLastError();
    return document;
}

const xmlNode *xml_find(const xmlNode *parent, const char *path)
{
    while (parent && *path) {
        char name[64] = "";
        size_t length = strcspn(path, "/");
        memcpy(name, path, length < sizeof name ? length : 0);
        parent = xml_child(parent, name);
        path += length + (path[length] == '/');
    }
    return parent;
}

const char *xml_text(const xmlNode *parent, const char *path)
{
    const xmlNode *leaf = xml_find(parent, path);
    if (!leaf)
        return NULL;
    const xmlNode *text = leaf->children;
    return text && text->type == XML_TEXT_NODE ? text_trim((char *)text->content) : "";
}

double xml_number(const xmlNode *parent, const char *path)
{
    const char *text = xml_text(parent, path);
    char *end;
    if (!text || !*text)
        return NAN;
    double number = strtod(text, &end);
    return *end || !isfinite(number) ? (double)NAN : number;
}

bool xml_is(const xmlNode *parent, const char *path, const char *value)
{
    const char *text = xml_text(parent, path), *colon = text ? strchr(text, ':') : NULL;
    return text_same(colon ? colon + 1 : text, value);
}
