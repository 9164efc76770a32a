/* RESTCONF (RFC 8040): its resources, and reading them. */
#include "handlers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "library.h"
#include "lightpath_entry.h"
#include "tapi.h"
#include "url.h"

#define LIBRARY_VERSION "2019-01-04"

/* The weight that an Accept header gives to an encoding. A range that names it counts a little more
 * than a wildcard, and overrides that. */
static double weigh(const char *accept, const char *encoding)
{
    char types[96], range[256];
    snprintf(types, sizeof types, "application/yang-data+%s application/%s", encoding, encoding);
    double named = -1, wild = 0;
    for (size_t length; *accept; accept += length + (accept[length] == ',')) {
        length = strcspn(accept, ",");
        snprintf(range, sizeof range, "%.*s", (int)(length < sizeof range ? length : sizeof range),
                 accept);
        const char *given = strstr(range, "q=");
        double weight = given ? strtod(given + 2, NULL) : 1;
        range[strcspn(range, ";")] = '\0';
        const char *type = text_trim(range);
        if (text_is_among(type, types))
            named = fmax(named, weight * 1.0001);
        else if (text_is_among(type, "*/* application/*"))
            wild = fmax(wild, weight);
    }
    return named >= 0 ? named : wild;
}

bool restconf_negotiate(struct exchange *exchange)
{
    const char *accept = exchange_header(exchange, "Accept"),
               *sent = exchange_header(exchange, "Content-Type");
    accept = accept && *accept ? accept : "*/*";
    double json = weigh(accept, "json"), xml = weigh(accept, "xml");
    exchange->xml = xml > json || (xml == json && sent && strstr(sent, "xml"));
    return json > 0 || xml > 0;
}

void restconf_serve_host_meta(struct exchange *exchange)
{
    if (!exchange_allows(exchange, "GET, HEAD"))
        return;
    exchange_set_header(exchange, "Content-Type", "application/xrd+xml");
    evbuffer_add_printf(exchange->body,
                        "<XRD xmlns=\"http://docs.oasis-open.org/ns/xri/xrd-1.0\"><Link "
                        "rel=\"restconf\" href=\"/restconf\"/></XRD>\n");
}

static bool step_is(const struct resource *resource, size_t index, const char *name, size_t keys)
{
    const struct step *step = &resource->steps[index];
    return index < resource->step_count && step->key_count == keys &&
           strcmp(index ? known_local_name(step->name) : step->name, name) == 0;
}

/* Counters, measurements and computed paths change without an event. */
static bool follows_changes(const struct exchange *exchange, const struct resource *resource)
{
    if (resource->filter.content == CONTENT_CONFIG)
        return true;
    if (step_is(resource, 0, "tapi-common:context", 0))
        return resource->step_count > 1 && !step_is(resource, 1, "path-computation-context", 0);
    if (step_is(resource, 0, "lightpath:lightpaths", 0))
        return !control_status(service_control(exchange->site->front.service)).has_devices;
    return resource->step_count &&
           text_is_among(resource->steps[0].name,
                         "ietf-network:networks lightpath:faults lightpath:reservations");
}

static void read_data(struct exchange *exchange, const struct resource *resource,
                      const char *methods)
{
    struct tree *tree = exchange_make_tree(exchange);
    struct target target = {.name = "ietf-restconf:data"};
    struct error error;
    if (!resource->step_count)
        target.value = resource_build_all(tree, &resource->filter);
    bool found =
        (!resource->step_count || resource_find(resource, tree, &target, &error)) &&
        (!target.whole_list || !exchange->xml || exchange->method == EVHTTP_REQ_OPTIONS ||
         fail(&error, ERROR_INVALID,
              "XML cannot hold a list without its parent; give a key, or read the parent"));
    if (!(found || exchange_fail(exchange, &error)) || !exchange_allows(exchange, methods) ||
        !conditions_check_read(exchange, follows_changes(exchange, resource))) {
        json_decref(target.value);
        tree_free(tree);
        return;
    }
    struct encoding encoding = {tree->yang, exchange->xml, .is_state = target.is_state,
                                .filter = resource->filter, .tree = tree};
    encoding.bare = !exchange->xml && exchange->site->front.datastore->tapi_client == TAPI_ONOS &&
                    resource->step_count == 2 && step_is(resource, 1, "service-interface-point", 1);
    json_incref(encoding.filter.fields);
    exchange_set_header(exchange, "Content-Type", exchange->xml ? MEDIA_XML : MEDIA_JSON);
    exchange->producer = encode_in_pieces(&encoding, target.name, target.value, target.schema);
}

/* Whether the steps from the entry on lead to one node of the configuration. */
static bool is_writable(const struct exchange *exchange, const struct resource *resource,
                        const struct entry_list *list, size_t entry_step)
{
    const struct lysc_node *schema =
        list->schema_path ? schema_node(exchange->site->front.datastore->yang, list->schema_path)
                          : NULL;
    for (size_t i = entry_step + 1; i < resource->step_count; i++) {
        const struct step *step = &resource->steps[i];
        schema = schema_child(schema, step->name);
        bool is_config = list->schema_path ? schema && schema->flags & LYS_CONFIG_W
                                           : !known_is_state(step[-1].name, step->name);
        if (!is_config || step->key_count != (patch_key_name(schema, step->name) != NULL))
            return false;
    }
    return step_is(resource, entry_step, list->name, 1);
}

static void serve_resource(struct exchange *exchange, const struct resource *resource)
{
    bool ours = step_is(resource, 0, "lightpath:lightpaths", 0);
    bool tapi = step_is(resource, 0, "tapi-common:context", 0) &&
                step_is(resource, 1, "connectivity-context", 0);
    const struct entry_list *list = ours ? &lightpath_entries : &tapi_entries;
    size_t entry_step = ours ? 1 : 2;
    const char *methods = "GET, HEAD";
    if ((ours || tapi) && resource->step_count == entry_step)
        methods = "GET, HEAD, POST, PATCH";
    else if ((ours || tapi) && is_writable(exchange, resource, list, entry_step))
        methods = "GET, HEAD, POST, PUT, PATCH, DELETE";
    bool is_read = exchange->method & (EVHTTP_REQ_GET | EVHTTP_REQ_HEAD);
    if (is_read || (exchange->method == EVHTTP_REQ_OPTIONS && !strstr(methods, "PUT")))
        read_data(exchange, resource, methods);
    else if (resource->filter.depth || resource->filter.fields)
        exchange_refuse(exchange, HTTP_BADREQUEST, "invalid-value",
                        "only GET and HEAD take depth and fields");
    else if (exchange_allows(exchange, methods))
        writes_serve(exchange, resource, list, entry_step);
}

static void serve_data(struct exchange *exchange, const char *path, const char *query)
{
    struct resource resource = {0};
    struct error error;
    if (url_parse(&resource, path, query, &exchange->arena, &error))
        serve_resource(exchange, &resource);
    else
        exchange_fail(exchange, &error);
    json_decref(resource.filter.fields);
}

static void serve_fixed(struct exchange *exchange, const char *name, json_t *value,
                        const char *query)
{
    struct resource resource = {0};
    struct error error;
    if ((url_parse(&resource, "", query, &exchange->arena, &error) ||
         exchange_fail(exchange, &error)) &&
        exchange_allows(exchange, "GET, HEAD")) {
        exchange_set_header(exchange, "Content-Type", exchange->xml ? MEDIA_XML : MEDIA_JSON);
        exchange->producer =
            encode_in_pieces(&(struct encoding){exchange->site->front.datastore->yang,
                                                exchange->xml, .filter = resource.filter},
                             name, value, NULL);
        return;
    }
    json_decref(value);
    json_decref(resource.filter.fields);
}

void restconf_serve(struct exchange *exchange)
{
    const char *path = exchange->path + strlen("/restconf");
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(exchange->request));
    if (!restconf_negotiate(exchange))
        exchange_refuse(exchange, STATUS_NOT_ACCEPTABLE, "invalid-value",
                        "replies are " MEDIA_JSON " or " MEDIA_XML);
    /* Ansible writes to the URL that it has read, so data takes content and with-defaults with any
     * method. */
    else if (query && *query && !(exchange->method & (EVHTTP_REQ_GET | EVHTTP_REQ_HEAD)) &&
             !text_starts_with(path, "/data/"))
        exchange_refuse(exchange, HTTP_BADREQUEST, "invalid-value",
                        "only GET and HEAD take a query");
    else if (!*path || strcmp(path, "/") == 0)
        serve_fixed(exchange, "ietf-restconf:restconf",
                    json_pack("{s{} s{} ss}", "data", "operations", "yang-library-version",
                              LIBRARY_VERSION),
                    query);
    else if (strcmp(path, "/yang-library-version") == 0)
        serve_fixed(exchange, "ietf-restconf:yang-library-version", json_string(LIBRARY_VERSION),
                    query);
    else if (strcmp(path, "/operations") == 0 || strcmp(path, "/operations/") == 0)
        serve_fixed(exchange, "ietf-restconf:operations", invocations_list(), query);
    else if (text_starts_with(path, "/operations/"))
        invocations_serve(exchange, path + strlen("/operations/"));
    else if (strcmp(path, "/data") == 0 || text_starts_with(path, "/data/"))
        serve_data(exchange, path + strlen("/data"), query);
    else
        exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value", "there is nothing at %.200s",
                        exchange->path);
}

void restconf_serve_module(struct exchange *exchange)
{
    char *path = must(evhttp_uridecode(exchange->path, false, NULL)), *text = NULL;
    if (text_starts_with(path, "/yang/"))
        text = library_module_text(exchange->site->front.datastore->yang, path + strlen("/yang/"));
    if (!text) {
        exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value", "there is no module at %.200s",
                        exchange->path);
    } else if (exchange_allows(exchange, "GET, HEAD")) {
        exchange_set_header(exchange, "Content-Type", "application/yang");
        evbuffer_add(exchange->body, text, strlen(text));
    }
    free(text);
    free(path);
}
