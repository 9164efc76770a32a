/* RESTCONF (RFC 8040): its resources, and reading them. */
#include "handlers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "edits.h"
#include "library.h"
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

/* Every resource has the tag of the datastore: the number of its last change. */
static const char *entity_tag(struct exchange *exchange, bool xml)
{
    char *tag = arena_alloc(&exchange->arena, 32);
    snprintf(tag, 32, "\"%" PRIu64 "%s\"",
             control_sequence(service_control(exchange->site->front.service)), xml ? "x" : "");
    return tag;
}

/* Whether a list of tags has the datastore's, in a form that is weak only if it may be. */
static bool has_tag(struct exchange *exchange, const char *tags, bool weak_too)
{
    for (int xml = 0; xml < 2; xml++) {
        const char *found = strstr(tags, entity_tag(exchange, xml));
        if (found && (weak_too || found == tags || found[-1] != '/'))
            return true;
    }
    return false;
}

/* RFC 7232, sections 3.1 and 3.2. */
static bool check_precondition(struct exchange *exchange, bool exists)
{
    const char *wanted = exchange_header(exchange, "If-Match"), *cause = NULL;
    const char *unwanted = exchange_header(exchange, "If-None-Match");
    if (wanted && !exists)
        cause = "If-Match was given, but the resource does not exist";
    else if (wanted && strcmp(wanted, "*") != 0 && !has_tag(exchange, wanted, false))
        cause = "the datastore has changed since that ETag";
    else if (unwanted && exists &&
             (strcmp(unwanted, "*") == 0 || has_tag(exchange, unwanted, true)))
        cause = "If-None-Match was given, but the resource exists";
    return !cause ||
           exchange_refuse(exchange, STATUS_PRECONDITION_FAILED, "operation-failed", "%s", cause);
}

static bool has_lightpath(const struct exchange *exchange, const char *key)
{
    return tree_find_lightpath(exchange->site->front.service, key) != NULL;
}

static bool step_is(const struct resource *resource, size_t index, const char *name, size_t keys)
{
    const struct step *step = &resource->steps[index];
    return index < resource->step_count && step->key_count == keys &&
           strcmp(index ? schema_local_name(step->name) : step->name, name) == 0;
}

static void read_data(struct exchange *exchange, const struct resource *resource,
                      const char *methods)
{
    const struct datastore *datastore = &exchange->site->datastore;
    struct tree *tree = arena_alloc(&exchange->arena, sizeof *tree);
    *tree = (struct tree){datastore, exchange_url(exchange, ""), datastore->service,
                          .yang = datastore->yang};
    struct target target = {.name = "ietf-restconf:data"};
    struct error error;
    if (!resource->step_count)
        target.value = resource_build_all(tree, &resource->filter);
    bool found =
        (!resource->step_count || resource_find(resource, tree, &target, &error)) &&
        (!target.whole_list || !exchange->xml || exchange->method == EVHTTP_REQ_OPTIONS ||
         fail(&error, ERROR_INVALID,
              "XML cannot hold a list without its parent; give a key, or read the parent"));
    if (!(found || exchange_fail(exchange, &error)) || !exchange_allows(exchange, methods)) {
        json_decref(target.value);
        arena_free(&tree->scratch);
        return;
    }
    struct encoding encoding = {tree->yang, exchange->xml, .filter = resource->filter,
                                .tree = tree};
    encoding.bare = exchange->site->datastore.tapi_client == TAPI_ONOS &&
                    resource->step_count == 2 && step_is(resource, 1, "service-interface-point", 1);
    json_incref(encoding.filter.fields);
    exchange_set_header(exchange, "Content-Type", exchange->xml ? MEDIA_XML : MEDIA_JSON);
    exchange_set_header(exchange, "ETag", entity_tag(exchange, exchange->xml));
    exchange->producer = encode_in_pieces(&encoding, target.name, target.value, target.schema);
}

static void serve_resource(struct exchange *exchange, const struct resource *resource)
{
    size_t count = resource->step_count;
    const char *key = count ? resource->steps[count - 1].keys[0] : NULL;
    bool ours = step_is(resource, 0, "lightpath:lightpaths", 0);
    bool tapi = step_is(resource, 0, "tapi-common:context", 0) &&
                step_is(resource, 1, "connectivity-context", 0);
    const char *methods = "GET, HEAD";
    if ((ours && count == 1) || (tapi && count == 2))
        methods = "GET, HEAD, POST";
    else if (ours && count == 2 && step_is(resource, 1, "lightpath", 1))
        methods = "GET, HEAD, PUT, DELETE";
    else if (tapi && count == 3 && step_is(resource, 2, "connectivity-service", 1))
        methods = "GET, HEAD, DELETE";
    bool is_read = exchange->method & (EVHTTP_REQ_GET | EVHTTP_REQ_HEAD);
    if (is_read || (exchange->method == EVHTTP_REQ_OPTIONS && !strstr(methods, "PUT"))) {
        read_data(exchange, resource, methods);
        return;
    }
    if (!exchange_allows(exchange, methods) ||
        !check_precondition(exchange,
                            exchange->method != EVHTTP_REQ_PUT || has_lightpath(exchange, key)))
        return;
    if (ours)
        writes_serve_lightpath(exchange, key);
    else
        writes_serve_tapi_service(exchange, key);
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
            encode_in_pieces(&(struct encoding){exchange->site->datastore.yang, exchange->xml,
                                                .filter = resource.filter},
                             name, value, NULL);
        return;
    }
    json_decref(value);
    json_decref(resource.filter.fields);
}

static void serve_operation(struct exchange *exchange, const char *name)
{
    if (exchange->method != EVHTTP_REQ_POST || check_precondition(exchange, true))
        writes_serve_operation(exchange, name);
}

void restconf_serve(struct exchange *exchange)
{
    const char *path = exchange->path + strlen("/restconf");
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(exchange->request));
    if (!restconf_negotiate(exchange))
        exchange_refuse(exchange, STATUS_NOT_ACCEPTABLE, "invalid-value",
                        "replies are " MEDIA_JSON " or " MEDIA_XML);
    else if (query && *query && !(exchange->method & (EVHTTP_REQ_GET | EVHTTP_REQ_HEAD)))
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
        serve_fixed(exchange, "ietf-restconf:operations", edits_list_operations(), query);
    else if (text_starts_with(path, "/operations/"))
        serve_operation(exchange, path + strlen("/operations/"));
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
        text = library_module_text(exchange->site->datastore.yang, path + strlen("/yang/"));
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
