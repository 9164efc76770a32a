#include "network_file.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "builtin.h"
#include "log.h"
#include "network_readers.h"
#include "paths.h"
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

static bool read_json(struct input *input, const char *equipment, struct network *network,
                      struct error *error)
{
    const char *text = input_all(input, error), *file = input_name(input);
    json_t *json = text ? json_text_parse(text, file, error) : NULL;
    const json_t *wrapped = json_object_get(json, "gnpy-network-topology:topology");
    bool ok = json != NULL;
    if (wrapped || json_object_get(json, "elements"))
        ok = network_read_gnpy(wrapped ? wrapped : json, equipment, file, network, error);
    else if (json_object_get(json, "nodes"))
        ok = network_read_graph(json, file, network, error);
    else if (json_object_get(json, "lightpath-network:network"))
        ok = network_read_native(text, file, network, error);
    else if (json)
        ok = fail(
            error, ERROR_INVALID,
            "%s is JSON, but no network: it should have the form "
            "{\"lightpath-network:network\": {...}}, or have GNPy's \"elements\", or \"nodes\" "
            "and \"links\"",
            file);
    json_decref(json);
    return ok;
}

static bool read_any(struct input *input, const char *equipment, struct network *network,
                     struct error *error)
{
    const char *start = input_peek(input, error);
    if (start && start[strspn(start, " \t\n")] == '{')
        return read_json(input, equipment, network, error);
    json_t *graph = NULL;
    bool ok = start && graph_recognise(input, &graph, error) &&
              (graph ? network_read_graph(graph, input_name(input), network, error)
                     : network_read_csv(input, network, error));
    json_decref(graph);
    return ok;
}

static uint32_t find_part(uint32_t *parents, uint32_t node)
{
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

static void notice_parts(const struct network *network, const char *file)
{
    uint32_t *parents = xcalloc(network->node_count, sizeof *parents), parts = 1, apart = 0;
    for (uint32_t node = 0; node < network->node_count; node++)
        parents[node] = node;
    for (const struct link *link = network->links; link < network->links + network->link_count;
         link++)
        parents[find_part(parents, link->ends[0])] = find_part(parents, link->ends[1]);
    for (uint32_t node = 0, first = find_part(parents, 0); node < network->node_count; node++) {
        if (parents[node] == node && node != first) {
            parts++;
            apart = node;
        }
    }
    free(parents);
    if (parts > 1)
        log_info("%s is disconnected: it has %u separate parts, and nothing joins %s and %s", file,
                 parts, network->nodes[0].name, network->nodes[apart].name);
}

struct network *network_load_with(const char *name, const char *equipment, struct error *error)
{
    char *path = builtin_resolve("network", name, error);
    struct input *input = path ? input_open(path, error) : NULL;
    free(path);
    if (!input)
        return NULL;
    char *stem = path_stem(input_name(input)), title[NAME_MAX_BYTES + 1] = "";
    text_append(title, sizeof title, "%s", stem);
    free(stem);
    struct network *network = network_create(title, NULL);
    if (read_any(input, equipment, network, error) &&
        (network->link_count || fail(error, ERROR_INVALID, "%s has no links", input_name(input)))) {
        notice_parts(network, input_name(input));
    } else {
        network_destroy(network);
        network = NULL;
    }
    input_close(input);
    return network;
}

struct network *network_load(const char *name, struct error *error)
{
    return network_load_with(name, NULL, error);
}

struct network *network_parse(const char *text, const char *file, struct error *error)
{
    struct network *network = network_create("network", NULL);
    if (network_read_native(text, file, network, error))
        return network;
    network_destroy(network);
    return NULL;
}
