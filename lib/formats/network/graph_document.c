#include "graph_document.h"

#include "alloc.h"
#include "log.h"
#include "text.h"

json_t *graph_create(const char *kind)
{
    return must(json_pack("{ss sb s{} s[] s[] s[]}", GRAPH_KIND, kind, "directed", false, "graph",
                          "nodes", "links", "demands"));
}

json_t *graph_add(json_t *graph, const char *list, size_t line)
{
    json_t *object = must(json_pack("{sI}", GRAPH_LINE, (json_int_t)line));
    json_array_append_new(json_object_get(graph, list), object);
    return object;
}

bool graph_blame(const json_t *object, const char *file, struct error *error)
{
    json_int_t line = json_integer_value(json_object_get(object, GRAPH_LINE));
    return line ? fail_in(error, "%s:%" JSON_INTEGER_FORMAT, file, line)
                : fail_in(error, "%s", file);
}

void graph_log_remark(const json_t *graph, const char *key, const char *file)
{
    const char *remark = json_string_value(json_object_get(graph, key));
    if (remark)
        log_info("%s: %s", file, remark);
}

const char *graph_kind(const json_t *graph)
{
    const char *kind = json_string_value(json_object_get(graph, GRAPH_KIND));
    return kind ? kind : "a graph in JSON";
}

const json_t *graph_attribute(const json_t *object, const char *keys)
{
    const char *key;
    const json_t *value;
    json_object_foreach ((json_t *)object, key, value) {
        if (text_is_among(key, keys) && !json_is_null(value) &&
            !(json_is_string(value) && !json_string_length(value)))
            return value;
    }
    return NULL;
}

struct graph_word graph_word(const json_t *value)
{
    struct graph_word word = {""};
    if (json_is_number(value))
        snprintf(word.text, sizeof word.text, "%.15g", json_number_value(value));
    else if (json_is_string(value))
        snprintf(word.text, sizeof word.text, "%s", json_string_value(value));
    else if (value)
        json_dumpb(value, word.text, sizeof word.text - 1,
                   JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    return word;
}
