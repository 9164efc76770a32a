/* One notification for each event that changes what TAPI shows. It says which object to read again.
 */
#include "tapi_private.h"

#include <inttypes.h>
#include <stdio.h>

#define KIND(name) LIGHTPATH__EVENT__KIND__##name

static const char *type_of(Lightpath__Event__Kind kind)
{
    if (kind == KIND(CREATED) || kind == KIND(NODE_ADDED) || kind == KIND(LINK_ADDED))
        return "OBJECT_CREATION";
    if (kind == KIND(DELETED) || kind == KIND(NODE_REMOVED) || kind == KIND(LINK_REMOVED))
        return "OBJECT_DELETION";
    return "ATTRIBUTE_VALUE_CHANGE";
}

/* Returns NULL if the event does not tell. */
static const char *new_operational_state(const Lightpath__Event *event)
{
    const Lightpath__Lightpath *lightpath = event->lightpath;
    if (event->kind == KIND(DOWN) && !text_same(event->detail, "risk group"))
        return "DISABLED";
    if (!lightpath || event->replayed || event->kind == KIND(DELETED))
        return NULL; /* after a repair, another fault may still hold */
    bool works = lightpath->state == LIGHTPATH__LIGHTPATH__STATE__ACTIVE &&
                 lightpath->deployment != LIGHTPATH__DEPLOYMENT__PENDING &&
                 lightpath->deployment != LIGHTPATH__DEPLOYMENT__FAILED;
    return works ? "ENABLED" : "DISABLED";
}

static json_t *describe_service(const struct service *service,
                                const Lightpath__Lightpath *lightpath)
{
    char id[32];
    snprintf(id, sizeof id, "%" PRIu64, lightpath->id);
    return json_pack("{ss so so}", "target-object-type", "CONNECTIVITY_SERVICE",
                     "target-object-identifier",
                     tapi_service_uuid(service, lightpath->id,
                                       message_text_or_null(lightpath->name), lightpath->origin),
                     "target-object-name", tapi_name(*lightpath->name ? lightpath->name : id));
}

/* What is of neither one node nor one link is of the topology. */
static json_t *describe_part(const struct service *service, const Lightpath__Event *event)
{
    bool is_fault = event->kind == KIND(DOWN) || event->kind == KIND(UP);
    bool is_node = is_fault ? text_same(event->detail, "node")
                            : event->kind == KIND(NODE_ADDED) || event->kind == KIND(NODE_REMOVED);
    bool is_whole =
        is_fault ? text_same(event->detail, "risk group") : event->kind == KIND(RECONFIGURED);
    const char *type = "LINK", *kind = "link", *name = event->subject;
    if (is_whole) {
        type = "TOPOLOGY";
        kind = "topology";
        name = "";
    } else if (is_node) {
        type = "NODE";
        kind = "node";
    }
    return json_pack("{ss so so}", "target-object-type", type, "target-object-identifier",
                     tapi_uuid_json(service, kind, name), "target-object-name",
                     tapi_name(event->subject));
}

json_t *tapi_notification(const struct datastore *datastore, const Lightpath__Event *event)
{
    if (event->lightpath && !tapi_shows(datastore, event->lightpath->origin))
        return NULL;
    json_t *notification = json_pack("{ss}", "notification-type", type_of(event->kind));
    json_object_update_new(notification,
                           event->lightpath ? describe_service(datastore->service, event->lightpath)
                                            : describe_part(datastore->service, event));
    char text[1200] = "";
    text_append(text, sizeof text, "%s%s%s", change_kind_names[event->kind - 1],
                *event->detail ? ": " : "", event->detail);
    const char *state = new_operational_state(event);
    json_object_update_new(notification,
                           json_pack("{ss so ss so* so}", "event-time-stamp",
                                     text_time(event->time_ms).text, "sequence-number",
                                     json_sprintf("%" PRIu64, event->sequence),
                                     "layer-protocol-name", TAPI_LAYER, "changed-attributes",
                                     state ? json_pack("[{ss ss}]", "value-name",
                                                       "operational-state", "new-value", state)
                                           : NULL,
                                     "additional-text", schema_string(text)));
    return notification;
}
