/* The whole state as the changes that would build it, for a copy that is too far behind to follow
 * the journal. */
#include "control_private.h"

bool control_each_part(const struct control *control, control_visitor *visit, void *context,
                       struct error *error)
{
    const struct system *system = control_system(control);
    struct change change = {CHANGE_RECONFIGURED, system->network->name, .system = system};
    change.last_id = control->last_id;
    bool ok = visit(context, &change, error);
    for (size_t i = 0; ok && i < control->faults.count; i++) {
        const struct fault *fault = &control->faults.items[i];
        ok =
            visit(context, &(struct change){CHANGE_DOWN, fault->name, .fault = fault->kind}, error);
    }
    for (size_t i = 0; ok && i < control->range_count; i++) {
        const struct reservation *range = &control->ranges[i]->range;
        const char *link = control->network->links[range->link].name;
        ok = visit(context, &(struct change){CHANGE_RESERVED, link, .reservation = range}, error);
    }
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        if (!ok)
            break;
        ok = visit(context, &(struct change){CHANGE_CREATED, .after = each}, error);
    }
    return ok;
}

static bool write_part(void *out, const struct change *change, struct error *error)
{
    (void)error;
    record_write(change, out);
    return true;
}

void control_write_snapshot(const struct control *control, struct bytes *out)
{
    control_each_part(control, write_part, out, NULL);
}

bool control_read_snapshot_system(struct records *records, struct arena *arena,
                                  struct change *change, struct error *error)
{
    return record_read(records, arena, change, error) &&
           (change->kind == CHANGE_RECONFIGURED ||
            fail(error, ERROR_MALFORMED, "a snapshot does not begin with its network"));
}

static struct control *begin_copy(const struct control *control, struct records *records,
                                  struct arena *arena, struct error *error)
{
    struct change first;
    if (!control_read_snapshot_system(records, arena, &first, error))
        return NULL;
    struct epoch *epoch = epoch_create(control, first.system, error);
    struct control *copy = epoch ? epoch_make_control(control, epoch, error) : NULL;
    if (!copy) {
        epoch_destroy(epoch);
        return NULL;
    }
    epoch_destroy(copy->epoch);
    copy->epoch = epoch;
    copy->last_id = first.last_id;
    return copy;
}

static bool load_part(struct control *copy, struct records *records, struct arena *arena,
                      struct error *error)
{
    struct change change;
    if (!record_read(records, arena, &change, error))
        return false;
    if (change.kind != CHANGE_DOWN && change.kind != CHANGE_RESERVED &&
        change.kind != CHANGE_CREATED)
        return fail(error, ERROR_MALFORMED, "a snapshot cannot hold a change of the kind \"%s\"",
                    change_kind_names[change.kind]);
    return control_load(copy, &change, error);
}

struct control *control_build_copy(const struct control *control, struct records snapshot,
                                   uint64_t sequence, struct error *error)
{
    struct arena arena = {0};
    struct control *copy = begin_copy(control, &snapshot, &arena, error);
    while (copy && snapshot.size) {
        arena_reset(&arena);
        if (!load_part(copy, &snapshot, &arena, error)) {
            control_destroy(copy);
            copy = NULL;
        }
    }
    arena_free(&arena);
    if (copy)
        copy->sequence = sequence;
    return copy;
}

void control_become(struct control *control, struct control *copy)
{
    epoch_exchange_states(control, copy);
    EXCHANGE(control->epoch, copy->epoch);
    EXCHANGE(control->faults, copy->faults);
    control->sequence = copy->sequence;
    control->last_id = copy->last_id;
    control_destroy(copy);
}

static void recall_deployment(struct control *control, const struct lightpath *then)
{
    struct lightpath *own = registry_by_id(&control->registry, then->id);
    if (!own || !then->deployment || !own->deployment)
        return;
    struct lightpath after = *own;
    after.deployment = then->deployment;
    after.deployment_error = then->deployment_error;
    registry_revise(&control->registry, entry_of(own), &after);
}

void control_recall_deployments(struct control *control, struct records records)
{
    struct arena arena = {0};
    struct change change;
    struct error ignored;
    while (control->settings.devices && records.size &&
           record_read(&records, &arena, &change, &ignored)) {
        if (change_lightpath(&change))
            recall_deployment(control, change_lightpath(&change));
        arena_reset(&arena);
    }
    arena_free(&arena);
}
