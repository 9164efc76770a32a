/* Demands from GNPy's path requests. */
#include <math.h>

#include "alloc.h"
#include "demand_readers.h"
#include "gnpy_document.h"
#include "graph_document.h"
#include "json_text.h"
#include "node_alias.h"
#include "notice.h"
#include "text.h"

struct reader {
    struct demand_list *list;
    const struct network *network;
    json_t *roadms; /* the uid of each transceiver's ROADM, if the document has a topology */
    struct notice unused, empty;
};

static json_t *find_roadms(const json_t *topology)
{
    json_t *types = must(json_object()), *roadms = must(json_object());
    size_t i;
    const json_t *item;
    json_array_foreach (json_object_get(topology, "elements"), i, item)
        json_object_set_new(types, gnpy_text(item, "uid"), json_string(gnpy_type(item)));
    json_array_foreach (json_object_get(topology, "connections"), i, item) {
        const char *from = gnpy_text(item, "from_node"), *to = gnpy_text(item, "to_node");
        if (text_is_among(gnpy_text(types, from), "Transceiver") &&
            text_is_among(gnpy_text(types, to), "Roadm"))
            json_object_set_new(roadms, from, json_string(to));
    }
    json_decref(types);
    return roadms;
}

static const char *end_of(const struct reader *reader, const json_t *request, const char *key)
{
    const char *name = gnpy_text(request, key), *roadm = gnpy_text(reader->roadms, name);
    return *roadm ? roadm : name;
}

static void add_unused(struct notice *notice, const json_t *object, const char *used)
{
    const char *key;
    const json_t *value;
    json_object_foreach ((json_t *)object, key, value) {
        if (!text_is_among(key, used) && !json_is_null(value))
            notice_add_once(notice, key);
    }
}

static bool read_request(struct reader *reader, const json_t *request, struct error *error)
{
    const json_t *wanted =
        json_object_get(json_object_get(request, "path-constraints"), "te-bandwidth");
    add_unused(&reader->unused, request,
               "request-id source destination src-tp-id dst-tp-id bidirectional path-constraints");
    add_unused(&reader->unused, wanted, "technology path_bandwidth");
    struct demand demand = {
        .gbps = json_text_to_number(json_object_get(wanted, "path_bandwidth")) / 1e9,
        .bidirectional = json_is_true(json_object_get(request, "bidirectional")),
    };
    if (isnan(demand.gbps))
        return fail(error, ERROR_INVALID, "it has no path_bandwidth, which is its rate in bit/s");
    if (demand.gbps == 0)
        notice_add(&reader->empty, "%s", graph_word(json_object_get(request, "request-id")).text);
    return node_alias_find_ends(&demand, reader->network, end_of(reader, request, "source"),
                                end_of(reader, request, "destination"), error) &&
           demand_list_add(reader->list, reader->network, demand, error);
}

bool demands_read_gnpy(struct demand_list *list, const json_t *document, const char *file,
                       const struct network *network, struct error *error)
{
    const json_t *services = gnpy_services(document);
    const json_t *requests = json_object_get(services, "path-request");
    struct reader reader = {list, network, .roadms = find_roadms(gnpy_topology(document))};
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(requests); i++) {
        const json_t *request = json_array_get(requests, i);
        ok = read_request(&reader, request, error) ||
             fail_in(error, "%s: path request \"%.60s\"", file,
                     graph_word(json_object_get(request, "request-id")).text);
    }
    json_decref(reader.roadms);
    if (!ok)
        return false;
    if (json_array_size(json_object_get(services, "synchronization")))
        notice_add_once(&reader.unused, "synchronization");
    notice_log(&reader.unused, file, "these settings of path requests are not used");
    notice_log(&reader.empty, file, "a request for no bandwidth is left out");
    return true;
}
