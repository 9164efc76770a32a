#include "xlsx_part.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <zip.h>

#include "sheets.h"

struct package {
    zip_t *archive;
    size_t unpacked;
};

/* As libxml2 gives them: for each its name, prefix, namespace, value and the end of that. */
struct attributes {
    const xmlChar **items;
    int count;
};

struct reading {
    struct part_handlers handlers;
    void *context;
    xmlParserCtxt *parser;
    struct bytes text;
    struct error *error;
    bool stopped; /* with `error` set */
};

struct package *package_open(const struct bytes *file, struct error *error)
{
    zip_source_t *source = must(zip_source_buffer_create(file->data, file->size, 0, NULL));
    zip_t *archive = zip_open_from_source(source, ZIP_RDONLY, NULL);
    if (!archive) {
        zip_source_free(source);
        error_set(error, ERROR_INVALID,
                  "it starts like an .xlsx workbook or a ZIP archive, but is damaged or cut short");
        return NULL;
    }
    return xmemdup(&(struct package){.archive = archive}, sizeof(struct package));
}

void package_close(struct package *package)
{
    if (package)
        zip_discard(package->archive);
    free(package);
}

bool package_has(const struct package *package, const char *part)
{
    return zip_name_locate(package->archive, part, ZIP_FL_NOCASE) >= 0;
}

struct attribute attributes_get(const struct attributes *attributes, const char *name)
{
    struct attribute value;
    value.text[0] = '\0';
    for (int i = 0; i < attributes->count; i++) {
        const xmlChar **item = attributes->items + 5 * i;
        if (strcmp((const char *)item[0], name) == 0)
            snprintf(value.text, sizeof value.text, "%.*s", (int)(item[4] - item[3]), item[3]);
    }
    /* libxml2 leaves this one reference in a value, for whoever expands entities. */
    for (char *at = value.text; (at = strstr(at, "&#38;")); at++)
        memmove(at + 1, at + strlen("&#38;"), strlen(at + strlen("&#38;")) + 1);
    return value;
}

static void stop(struct reading *reading)
{
    reading->stopped = true;
    xmlStopParser(reading->parser);
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int count, int defaulted,
                     const xmlChar **items)
{
    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
    struct reading *reading = context;
    reading->text.size = 0;
    if (!reading->handlers.start(reading->context, (const char *)name,
                                 &(struct attributes){items, count}, reading->error))
        stop(reading);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)prefix, (void)uri;
    struct reading *reading = context;
    *bytes_room(&reading->text, 1) = '\0';
    if (reading->handlers.end && !reading->handlers.end(reading->context, (const char *)name,
                                                        (char *)reading->text.data, reading->error))
        stop(reading);
    reading->text.size = 0;
}

static void on_text(void *context, const xmlChar *text, int size)
{
    bytes_put(&((struct reading *)context)->text, text, (size_t)size);
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *id, const xmlChar *uri)
{
    (void)name, (void)id, (void)uri;
    struct reading *reading = context;
    error_set(reading->error, ERROR_INVALID, "its XML has a DOCTYPE, which no workbook has");
    stop(reading);
}

static void on_error(void *context, xmlError *cause)
{
    (void)context, (void)cause;
}

static bool parse(struct package *package, zip_file_t *file, const char *part,
                  struct reading *reading)
{
    char chunk[16 << 10];
    for (zip_int64_t size = 1; size;) {
        size = zip_fread(file, chunk, sizeof chunk);
        package->unpacked += size > 0 ? (size_t)size : 0;
        if (package->unpacked > WORKBOOK_MAX_BYTES)
            return fail(reading->error, ERROR_LIMIT,
                        "it unpacks to more than the limit of %d MiB; save the sheet as CSV",
                        WORKBOOK_MAX_BYTES >> 20);
        bool sound = size >= 0 && xmlParseChunk(reading->parser, chunk, (int)size, !size) == 0;
        if (reading->stopped)
            return false;
        if (!sound)
            return fail(reading->error, ERROR_INVALID, "the workbook is damaged in %s", part);
    }
    return true;
}

bool package_read(struct package *package, const char *part, struct part_handlers handlers,
                  void *context, struct error *error)
{
    zip_file_t *file = zip_fopen(package->archive, part, ZIP_FL_NOCASE);
    if (!file)
        return fail(error, ERROR_INVALID, "the workbook is damaged: %s: %s", part,
                    zip_strerror(package->archive));
    xmlSAXHandler sax = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .internalSubset = on_doctype,
        .serror = on_error,
    };
    struct reading reading = {handlers, context, .error = error};
    reading.parser = must(xmlCreatePushParserCtxt(&sax, &reading, NULL, 0, NULL));
    xmlCtxtUseOptions(reading.parser, XML_PARSE_NONET);
    bool ok = parse(package, file, part, &reading);
    xmlFreeParserCtxt(reading.parser);
    free(reading.text.data);
    zip_fclose(file);
    return ok;
}
