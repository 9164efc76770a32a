#include "network_file.h"

#include <stdlib.h>
#include <string.h>

#include "builtin.h"
#include "file_kind.h"
#include "gnpy_document.h"
#include "network_readers.h"
#include "network_remarks.h"
#include "paths.h"
#include "quantity.h"
#include "text.h"

static const char *next_line(const char *text)
{
    text = strchrnul(text, '\n');
    return text + strspn(text, " \t\n");
}

static const char *skip_comments(const char *text)
{
    for (text += strspn(text, " \t\n"); *text == '#';)
        text = next_line(text);
    return text;
}

/* Whether some line starts with `word`, and then `bracket` comes. */
static bool has_block(const char *text, const char *word, char bracket)
{
    for (; *text; text = next_line(text)) {
        const char *rest = text_starts_with(text, word) ? text + strlen(word) : "";
        if (rest[strspn(rest, " \t\n")] == bracket)
            return true;
    }
    return false;
}

static bool is_lone_count(const char *line)
{
    const char *end = line + strspn(line, "0123456789");
    return end > line && end[strspn(end, " \t")] == '\n';
}

bool graph_recognise(struct input *input, json_t **graph, struct error *error)
{
    json_t *(*parse)(const char *, const char *, struct error *) = NULL;
    const char *text = input_peek(input, error);
    *graph = NULL;
    if (!text)
        return false;
    text = skip_comments(text);
    if (text_starts_with(text, "?SNDlib") &&
        (strstr(text, "; type: solution") || strstr(text, "; type: model")))
        return fail(error, ERROR_INVALID, "%s is %s, and not a network with its demands",
                    input_name(input), file_kind_of_text(text));
    if (*text == '<')
        parse = graph_from_xml;
    else if (text_starts_with(text, "?SNDlib") || has_block(text, "NODES", '('))
        parse = graph_from_sndlib_text;
    else if (has_block(text, "graph", '['))
        parse = graph_from_gml;
    else if (is_lone_count(text) && is_lone_count(skip_comments(next_line(text))))
        parse = graph_from_edge_list;
    if (parse && (text = input_all(input, error)))
        *graph = parse(text, input_name(input), error);
    return !parse || *graph;
}

static bool read_json(struct input *input, const struct network_source *source,
                      struct network *network, struct error *error)
{
    const char *text = input_all(input, error), *file = source->file;
    json_t *json = text ? json_text_parse(text, file, error) : NULL;
    bool ok = json != NULL;
    if (json_is_array(json_object_get(gnpy_topology(json), "elements")))
        ok = network_read_gnpy(json, source, network, error);
    else if (json_object_get(json, "nodes"))
        ok = network_read_graph(json, source, network, error);
    else if (json_object_get(json, "lightpath-network:network"))
        ok = network_read_native(text, file, network, error);
    else if (json)
        ok = fail(
            error, ERROR_INVALID,
            "%s is %s, but no network that can be read: it should have the form "
            "{\"lightpath-network:network\": {...}}, or have GNPy's \"elements\", or \"nodes\" "
            "and \"links\"",
            file, file_kind_of_text(text));
    json_decref(json);
    return ok;
}

static bool read_any(struct input *input, const struct network_source *source,
                     struct network *network, struct error *error)
{
    const char *start = input_peek(input, error);
    if (!start)
        return false;
    bool is_text = !input_sheet_count(input);
    if (is_text && start[strspn(start, " \t\n")] == '{')
        return read_json(input, source, network, error);
    json_t *graph = NULL;
    if (is_text && !graph_recognise(input, &graph, error))
        return false;
    if (!graph && network_is_gnpy_sheets(input))
        return network_read_gnpy_sheets(input, source, network, error);
    bool ok = graph ? network_read_graph(graph, source, network, error)
                    : network_read_table(input, source, network, error);
    json_decref(graph);
    return ok;
}

static bool parse_default_km(const char *text, double *km, struct error *error)
{
    struct notation notation = {QUANTITY_KM, 1, '.', true};
    uint32_t length_m;
    if (!text || (quantity_parse(text, &notation, "length", km, error) &&
                  network_length_m(*km, &length_m, error)))
        return true;
    error_prefix(error, "--default-km");
    return fail_usage(error);
}

struct network *network_load_with(const char *name, const struct network_options *options,
                                  struct error *error)
{
    struct network_source source = {.equipment = options->equipment,
                                    .keeps_elements = options->keeps_elements};
    if (!parse_default_km(options->default_km, &source.default_km, error))
        return NULL;
    char *path = builtin_resolve("network", name, error);
    struct input *input = path ? input_open(path, error) : NULL;
    free(path);
    if (!input)
        return NULL;
    source.file = input_file(input);
    char *stem = path_stem(source.file), title[NAME_MAX_BYTES + 1] = "";
    text_append(title, sizeof title, "%s", stem);
    free(stem);
    struct network *network = network_create(title, NULL);
    if (read_any(input, &source, network, error) &&
        (network->link_count || fail(error, ERROR_INVALID, "%s has no links", source.file))) {
        network_log_remarks(network, source.file);
    } else {
        network_destroy(network);
        network = NULL;
    }
    input_close(input);
    return network;
}

struct network *network_load(const char *name, struct error *error)
{
    return network_load_with(name, &(struct network_options){0}, error);
}

struct network *network_parse(const char *text, const char *file, struct error *error)
{
    struct network *network = network_create("network", NULL);
    if (network_read_native(text, file, network, error))
        return network;
    network_destroy(network);
    return NULL;
}
