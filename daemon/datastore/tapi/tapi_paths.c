/* Path computation, which is a dry run. The model gives a client only the UUIDs of the paths, so
 * the latest are kept for it to read: in memory, since they hold nothing. */
#include "tapi_private.h"

#include <stdlib.h>

#include "secret.h"

enum {
    MOST_PATHS_KEPT = 256
};

/* Returns its UUID. */
static json_t *keep_path(const struct datastore *datastore, const Lightpath__Channel *channel,
                         bool bidirectional)
{
    json_t *links = json_array(),
           *uuid = tapi_uuid_json(datastore->service, "path", secret_random().hex);
    for (size_t i = 0; i < channel->n_links; i++)
        json_array_append_new(
            links, json_pack("{so so}", "topology-uuid",
                             tapi_uuid_json(datastore->service, "topology", ""), "link-uuid",
                             tapi_uuid_json(datastore->service, "link", channel->links[i])));
    if (json_array_size(datastore->tapi_paths) == MOST_PATHS_KEPT)
        json_array_remove(datastore->tapi_paths, 0);
    json_array_append_new(datastore->tapi_paths,
                          json_pack("{sO so ss ss}", "uuid", uuid, "link", links, "direction",
                                    bidirectional ? "BIDIRECTIONAL" : "UNIDIRECTIONAL",
                                    "layer-protocol-name", TAPI_LAYER));
    return uuid;
}

static json_t *describe_end(const struct datastore *datastore, const json_t *given)
{
    const json_t *point = json_object_get(given, "service-interface-point");
    uint32_t node = tapi_find_point(
        datastore, json_string_value(json_object_get(point, "service-interface-point-uuid")));
    return json_pack("{so s{ss} ss}", "local-id",
                     schema_string(json_string_value(json_object_get(given, "local-id"))),
                     "service-interface-point", "service-interface-point-uuid",
                     tapi_point_uuid(datastore, node).text, "layer-protocol-name", TAPI_LAYER);
}

static Lightpath__Setup *read_input(struct session *session, const json_t *input)
{
    json_t *service = json_copy((json_t *)input);
    json_object_set(service, "end-point", json_object_get(input, "sep"));
    json_object_del(service, "sep");
    struct error error;
    char *kept;
    json_t *entry = tapi_read_service(session->datastore, service, &kept, &error);
    Lightpath__Setup *setup =
        entry ? message_from_json(session->arena, &lightpath__setup__descriptor, entry, &error)
              : NULL;
    if (!setup)
        session_fail(session, &error);
    free(kept);
    json_decref(entry);
    json_decref(service);
    return setup;
}

json_t *tapi_compute_path(struct session *session, struct tree *tree, const json_t *input)
{
    const struct datastore *datastore = tree->datastore;
    Lightpath__Setup *setup = read_input(session, input);
    if (!setup)
        return NULL;
    setup->dry_run = true;
    const Lightpath__Reply *reply =
        session_change(session, LIGHTPATH__REQUEST__OPERATION_SETUP, setup);
    if (!reply)
        return NULL;
    const Lightpath__Lightpath *found = reply->accepted->lightpath;
    json_t *paths = json_pack("[{so}]", "path-uuid",
                              keep_path(datastore, found->channel, found->bidirectional));
    if (found->backup)
        json_array_append_new(paths,
                              json_pack("{so}", "path-uuid",
                                        keep_path(datastore, found->backup, found->bidirectional)));
    const json_t *ends = json_object_get(input, "sep");
    return json_pack("{s{so s[oo]}}", "service", "path", paths, "end-point",
                     describe_end(datastore, json_array_get(ends, 0)),
                     describe_end(datastore, json_array_get(ends, 1)));
}
