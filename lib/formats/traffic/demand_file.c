#include "demand_file.h"

#include <string.h>

#include "demand_readers.h"
#include "file_kind.h"
#include "gnpy_document.h"
#include "network_readers.h"

static bool read_json(struct demand_list *list, struct input *input, const struct network *network,
                      struct error *error)
{
    const char *text = input_all(input, error), *file = input_name(input);
    json_t *json = text ? json_text_parse(text, file, error) : NULL;
    bool ok = json != NULL;
    if (gnpy_services(json))
        ok = demands_read_gnpy(list, json, file, network, error);
    else if (json)
        ok = fail(error, ERROR_INVALID,
                  "%s is %s, and has no demands: in JSON, they are GNPy's \"path-request\"", file,
                  file_kind_of_text(text));
    json_decref(json);
    return ok;
}

static bool read_any(struct demand_list *list, struct input *input, const struct network *network,
                     struct error *error)
{
    const char *start = input_peek(input, error);
    if (!start)
        return false;
    if (input_sheet_count(input))
        return demands_read_table(list, input, network, error);
    if (start[strspn(start, " \t\n")] == '{')
        return read_json(list, input, network, error);
    json_t *graph = NULL;
    bool ok = graph_recognise(input, &graph, error) &&
              (graph ? demands_read_graph(list, graph, input_name(input), network, error)
                     : demands_read_table(list, input, network, error));
    json_decref(graph);
    return ok;
}

bool demand_list_read(struct demand_list *list, const char *path, const struct network *network,
                      struct error *error)
{
    struct input *input = input_open(path, error);
    bool ok = input && read_any(list, input, network, error) &&
              (list->count || fail(error, ERROR_INVALID, "%s has no demands", input_name(input)));
    input_close(input);
    return ok;
}
