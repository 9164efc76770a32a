/* Configurations are compared as YANG has them, so that a number which was rounded when it was read
 * does not count as changed when it is written back. */
#include "lightpath_entry.h"

#include <inttypes.h>
#include <math.h>

#include "json_text.h"
#include "payload.h"

#define LIST_PATH "/lightpath:lightpaths/lightpath"

/* Absent is the same as its default. */
static bool is_unset(const json_t *value)
{
    return !value || json_is_false(value) ||
           (json_is_integer(value) && !json_integer_value(value)) ||
           (json_is_string(value) && !json_string_length(value));
}

static bool differs(const struct entry_change *change, const char *name)
{
    const json_t *old = json_object_get(change->old, name),
                 *wanted = json_object_get(change->wanted, name);
    return !(is_unset(old) && is_unset(wanted)) && !json_equal(old, wanted);
}

static bool is_part_of(const json_t *part, const json_t *whole)
{
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)part, name, value) {
        if (!json_equal(value, json_object_get(whole, name)))
            return false;
    }
    return whole != NULL;
}

/* A placement may fix less than the one that was given, or say where the lightpath is. */
static bool keeps_placement(const struct session *session, const struct entry_change *change)
{
    const json_t *old = json_object_get(change->old, "placement");
    const json_t *wanted = json_object_get(change->wanted, "placement");
    if (!json_object_size(wanted))
        return true;
    struct tree tree = tree_create(session->datastore, NULL);
    json_t *now = lightpath_data_list.build(&tree, change->id);
    bool keeps = is_part_of(wanted, old) || is_part_of(wanted, json_object_get(now, "channel"));
    json_decref(now);
    tree_free(&tree);
    return keeps;
}

static void *make_message(struct session *session, const ProtobufCMessageDescriptor *type,
                          const json_t *fields)
{
    struct error error;
    void *message = message_from_json(session->arena, type, fields, &error);
    if (!message)
        session_fail(session, &error);
    return message;
}

static uint64_t create(struct session *session, const struct entry_change *change)
{
    Lightpath__Setup *setup = make_message(session, &lightpath__setup__descriptor, change->wanted);
    const Lightpath__Reply *reply =
        setup ? session_change(session, LIGHTPATH__REQUEST__OPERATION_SETUP, setup) : NULL;
    if (!reply || !reply->accepted->existed)
        return reply ? reply->accepted->lightpath->id : 0;
    struct error error;
    error_set(&error, ERROR_CONFLICT, "lightpath \"%s\" exists already", setup->name);
    return session_fail(session, &error);
}

/* Another lightpath that must keep apart from this one knows it by its id. */
static bool check_has_no_partner(struct session *session, uint64_t id)
{
    const struct control *control = service_control(session->datastore->service);
    for (const struct lightpath *each = control_next(control, 0); each;
         each = control_next(control, each->id)) {
        if (intent_disjoint_from(&each->intent) == id)
            return session_refuse(session, "resource-denied",
                                  "this needs a new lightpath, but lightpath %" PRIu64
                                  " must be disjoint from the old one; drop that constraint first",
                                  each->id);
    }
    return true;
}

/* The new one is the same to whoever has made the old. */
static uint64_t replace(struct session *session, const struct entry_change *change,
                        const struct intent *old)
{
    if (!old->name) {
        struct error error;
        error_set(
            &error, ERROR_CONFLICT,
            "other ends, directions or another placement need a new lightpath, which could not "
            "have the key %" PRIu64,
            change->id);
        return session_fail(session, &error);
    }
    Lightpath__Selector name = tree_selector(message_copy_text(session->arena, old->name));
    Lightpath__Change changes[] = {LIGHTPATH__CHANGE__INIT, LIGHTPATH__CHANGE__INIT};
    changes[0].operation_case = LIGHTPATH__CHANGE__OPERATION_TEARDOWN;
    changes[0].teardown = &name;
    changes[1].operation_case = LIGHTPATH__CHANGE__OPERATION_SETUP;
    changes[1].setup = make_message(session, &lightpath__setup__descriptor, change->wanted);
    if (!changes[1].setup)
        return 0;
    Lightpath__Batch batch = LIGHTPATH__BATCH__INIT;
    batch.changes = (Lightpath__Change *[]){&changes[0], &changes[1]};
    batch.n_changes = COUNT_OF(changes);

    struct caller own = session->caller;
    session->caller.origin = message_text_or_null(message_copy_text(session->arena, old->origin));
    session->caller.user = message_text_or_null(message_copy_text(session->arena, old->creator));
    if (!own.tapi)
        session->caller.tapi = message_text_or_null(message_copy_text(session->arena, old->tapi));
    const Lightpath__Reply *reply =
        session_change(session, LIGHTPATH__REQUEST__OPERATION_BATCH, &batch);
    session->caller = own;
    return reply ? reply->batch->lightpaths[1]->id : 0;
}

static void add_constraints(json_t *edit, const struct entry_change *change)
{
    json_t *old = json_object_get(change->old, "constraints"), *value;
    json_t *wanted = json_object_get(change->wanted, "constraints");
    json_t *dropped = json_array(), *given = json_object();
    const char *name;
    json_object_foreach (old, name, value) {
        if (!json_equal(value, json_object_get(wanted, name)))
            json_array_append_new(dropped, json_string(name));
    }
    json_object_foreach (wanted, name, value) {
        if (!json_equal(value, json_object_get(old, name)))
            json_object_set(given, name, value);
    }
    json_object_set_new(edit, "drop-constraints", dropped);
    json_object_set_new(edit, "constraints", given);
}

/* A PUT may repeat the request that made the lightpath, and must then not extend its lease. */
static bool repeats_lease(const struct entry_change *change, const struct lightpath *old,
                          const json_t *lease)
{
    double end_ms = (double)old->created_ms + 1000 * json_text_to_number(lease);
    return change->is_whole && fabs(end_ms - (double)old->intent.expires_ms) <= 1;
}

/* Puts a width into the terms in which a lightpath is read. */
static void settle_width(const struct profile *profile, json_t *wanted)
{
    const json_t *width = json_object_get(wanted, "width-ghz");
    if (!width)
        return;
    double slots = profile_slots_covering(profile, json_text_to_number(width));
    if (!json_object_get(wanted, "constraints"))
        json_object_set_new(wanted, "constraints", json_object());
    json_object_set_new(json_object_get(wanted, "constraints"), "slots",
                        json_integer(llround(slots)));
    if (!json_object_get(wanted, "gbps"))
        json_object_set_new(wanted, "gbps", json_real(profile_robust_rate(profile, slots)));
}

static json_t *find_differences(const struct entry_change *change, const struct lightpath *old)
{
    json_t *edit = json_pack("{s{sI}}", "lightpath", "id", (json_int_t)change->id), *otherwise;
    json_t *defaults = json_pack("{ss si sb sb sb sb si si ss}", "note", "", "priority", 0,
                                 "protect", false, "no-restore", false, "pinned", false,
                                 "regenerate", false, "gbps", 0, "expires-ms", 0, "algorithm", "");
    const char *name;
    json_object_foreach (defaults, name, otherwise) {
        json_t *wanted = json_object_get(change->wanted, name);
        if (differs(change, name))
            json_object_set(edit, name, wanted ? wanted : otherwise);
    }
    json_decref(defaults);

    json_t *placement = json_object_get(change->wanted, "placement");
    if (differs(change, "placement"))
        json_object_set_new(edit, "placement", placement ? json_incref(placement) : json_object());
    if (json_object_size(placement))
        json_object_del(edit, "algorithm");

    json_t *lease = json_object_get(change->wanted, "lease-s");
    if (lease)
        json_object_del(edit, "expires-ms");
    if (lease && !repeats_lease(change, old, lease))
        json_object_set(edit, "lease-s", lease);
    add_constraints(edit, change);
    return edit;
}

static uint64_t edit_in_place(struct session *session, const struct entry_change *change,
                              const struct lightpath *old)
{
    settle_width(engine_profile(service_engine(session->datastore->service)), change->wanted);
    const json_t *rate = json_object_get(change->wanted, "gbps");
    struct error error = {ERROR_INVALID, .message = "a lightpath needs gbps or width-ghz"};
    if (differs(change, "gbps") && !(rate && demand_check_rate(json_text_to_number(rate), &error)))
        return session_fail(session, &error);
    json_t *fields = find_differences(change, old);
    Lightpath__Edit *edit = make_message(session, &lightpath__edit__descriptor, fields);
    json_decref(fields);
    return edit && session_change(session, LIGHTPATH__REQUEST__OPERATION_EDIT, edit) ? change->id
                                                                                     : 0;
}

uint64_t lightpath_entry_write(struct session *session, const struct entry_change *change)
{
    if (!change->old)
        return create(session, change);
    const struct lightpath *old = tree_lightpath(session->datastore->service, change->id);
    if (differs(change, "source") || differs(change, "destination") ||
        differs(change, "bidirectional") || !keeps_placement(session, change))
        return check_has_no_partner(session, old->id) ? replace(session, change, &old->intent) : 0;
    return edit_in_place(session, change, old);
}

/* The configuration of an entry is the input of the operation setup. */
static uint64_t validate_and_write(struct session *session, const struct entry_change *change)
{
    struct error error;
    struct entry_change valid = *change;
    valid.wanted = payload_validate(
        change->wanted, schema_node(session->datastore->yang, "/lightpath:setup"), &error);
    uint64_t id =
        valid.wanted ? lightpath_entry_write(session, &valid) : session_fail(session, &error);
    json_decref(valid.wanted);
    return id;
}

const struct entry_list lightpath_entries = {"lightpath", "lightpath",          "name",
                                             LIST_PATH,   &lightpath_data_list, validate_and_write};
