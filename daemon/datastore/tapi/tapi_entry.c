/* Writing a connectivity service. TAPI cannot say all that a lightpath can have, so an edit changes
 * only that in which the new service differs from the old. */
#include "tapi_private.h"

#include <stdlib.h>

#include "lightpath_entry.h"

static void carry_over(json_t *target, const json_t *before, const json_t *after)
{
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)before, name, value) {
        if (!json_object_get(after, name))
            json_object_del(target, name);
    }
    json_object_foreach ((json_t *)after, name, value) {
        if (!text_same(name, "constraints") && !json_equal(value, json_object_get(before, name)))
            json_object_set(target, name, value);
    }
}

static json_t *edited(const json_t *own, const json_t *before, const json_t *after)
{
    json_t *wanted = json_deep_copy(own);
    if (!json_object_get(wanted, "constraints"))
        json_object_set_new(wanted, "constraints", json_object());
    carry_over(wanted, before, after);
    carry_over(json_object_get(wanted, "constraints"), json_object_get(before, "constraints"),
               json_object_get(after, "constraints"));
    if (json_object_get(wanted, "placement"))
        json_object_del(wanted, "algorithm");
    return wanted;
}

/* Its UUID would change with its id. */
static bool check_keeps_id(struct session *session, const struct entry_change *change,
                           const json_t *before, const json_t *after)
{
    static const char *const fixed[] = {"source", "destination", "bidirectional", "placement"};
    const struct lightpath *old = tree_lightpath(session->datastore->service, change->id);
    for (size_t i = 0; i < COUNT_OF(fixed) && !text_same(old->intent.origin, TAPI_ORIGIN); i++) {
        const json_t *was = json_object_get(before, fixed[i]),
                     *is = json_object_get(after, fixed[i]);
        if (was != is && !json_equal(was, is))
            return session_refuse(
                session, "resource-denied",
                "TAPI has not made this service, so it cannot give it other end points, "
                "another direction or other links");
    }
    return true;
}

/* A client that sends state has changed what a whole GET gave it. There, the spectrum of an end
 * point tells where the service is, and sending it back does not ask to stay there. */
static json_t *read_as_client_did(const struct session *session, const struct entry_change *change)
{
    if (!json_object_get(change->wanted, "operational-state"))
        return json_deep_copy(change->old);
    struct tree tree = tree_create(session->datastore, NULL);
    json_t *service = tapi_services.build(&tree, change->id);
    tree_free(&tree);
    return service;
}

static uint64_t edit(struct session *session, const struct entry_change *change,
                     const json_t *after)
{
    struct error error;
    char *kept_before;
    json_t *old = read_as_client_did(session, change);
    json_t *before = tapi_read_service(session->datastore, old, &kept_before, &error);
    json_decref(old);
    if (!before)
        return session_fail(session, &error);
    if (text_same(kept_before, session->caller.tapi))
        session->caller.tapi = NULL;
    json_t *own = entries_read(session, &lightpath_entries, change->id);
    struct entry_change ours = {own, edited(own, before, after), .id = change->id};
    uint64_t id =
        check_keeps_id(session, change, before, after) ? lightpath_entry_write(session, &ours) : 0;
    json_decref(ours.wanted);
    json_decref(own);
    json_decref(before);
    free(kept_before);
    return id;
}

static uint64_t write_service(struct session *session, const struct entry_change *change)
{
    struct error error = {ERROR_INVALID, .message = "a connectivity-service needs a uuid"};
    json_t *uuid = json_object_get(change->wanted, "uuid");
    if (!change->old && json_string_length(uuid) &&
        entries_find(session, &tapi_entries, json_string_value(uuid))) {
        error_set(&error, ERROR_CONFLICT, "connectivity-service \"%.300s\" exists already",
                  json_string_value(uuid));
        return session_fail(session, &error);
    }
    char *kept = NULL;
    json_t *entry = json_string_length(uuid)
                        ? tapi_read_service(session->datastore, change->wanted, &kept, &error)
                        : NULL;
    if (!entry)
        return session_fail(session, &error);
    struct caller own = session->caller;
    session->caller.origin = TAPI_ORIGIN;
    session->caller.tapi = kept;
    if (!change->old)
        json_object_set(entry, "name", uuid);
    uint64_t id = change->old
                      ? edit(session, change, entry)
                      : lightpath_entry_write(session, &(struct entry_change){.wanted = entry});
    session->caller = own;
    json_decref(entry);
    free(kept);
    return id;
}

const struct entry_list tapi_entries = {"tapi-connectivity", "connectivity-service", "uuid", NULL,
                                        &tapi_services,      write_service};
