/* Carrying the state over to another network and profile, and back.
 *
 * Nodes and links that stay keep their indexes, and formats are matched by name. The state is built
 * up anew in a second control, which checks it as it would a stored one, and only then changes
 * places with the first. */
#include "control_private.h"

#include <inttypes.h>
#include <stdlib.h>

#include "network_change.h"

struct epoch *epoch_create(const struct control *control, const struct system *system,
                           struct error *error)
{
    if (!control->settings.read_profile) {
        error_set(error, ERROR_UNSUPPORTED, "this control cannot be reconfigured");
        return NULL;
    }
    struct epoch *epoch = xcalloc(1, sizeof *epoch);
    epoch->system = *system;
    epoch->system.profile_document = xstrdup(system->profile_document);
    epoch->system.network = network_copy(system->network, error);
    epoch->owns_network = true;
    if (epoch->system.network && text_check_name(system->network->name, "network", error) &&
        control->settings.read_profile(system->profile_document, &epoch->profile, error))
        return epoch;
    epoch_destroy(epoch);
    return NULL;
}

struct control *epoch_make_control(const struct control *control, const struct epoch *epoch,
                                   struct error *error)
{
    return control_create(&(struct control_settings){epoch->system.network, &epoch->profile,
                                                     .seed = control->settings.seed,
                                                     .devices = control->settings.devices},
                          error);
}

bool epoch_translate(const struct control *from, const struct control *to, struct path path,
                     struct arena *arena, struct path *translated, struct error *error)
{
    const struct profile *old = engine_profile(from->engine), *new = engine_profile(to->engine);
    *translated = (struct path){0};
    struct channel **end = &translated->first;
    FOR_EACH_SEGMENT (segment, path) {
        for (uint32_t hop = 0; hop < segment->hops; hop++) {
            uint32_t link = lp_link_of(segment->fibres[hop]);
            if (!network_has_link(to->network, link))
                return fail(error, ERROR_CONFLICT, "its link %s is gone",
                            from->network->links[link].name);
        }
        *end =
            arena_copy(arena, segment, sizeof *segment + segment->hops * sizeof *segment->fibres);
        (*end)->next = NULL;
        const char *format = old->formats[segment->format].name;
        if (!profile_find_format(new, format, &(*end)->format, error))
            return false;
        end = &(*end)->next;
    }
    return true;
}

bool epoch_copy_reservations(const struct control *from, struct control *to, struct error *error)
{
    for (size_t i = 0; i < from->range_count; i++) {
        const struct reservation *range = &from->ranges[i]->range;
        if (!held_add_range(to, range, error))
            return fail_in(error, "the reservation on link %s from slot %u",
                           from->network->links[range->link].name, range->first_slot);
    }
    return true;
}

static bool copy_lightpaths(const struct control *from, struct control *to, struct error *error)
{
    struct arena arena = {0};
    bool ok = true;
    FOR_EACH_LIGHTPATH (each, &from->registry) {
        struct lightpath copy = *each;
        arena_reset(&arena);
        ok = (epoch_translate(from, to, each->working, &arena, &copy.working, error) &&
              epoch_translate(from, to, each->backup, &arena, &copy.backup, error)) ||
             fail_in(error, "lightpath %" PRIu64, each->id);
        ok = ok && intake_apply(to, &(struct change){CHANGE_CREATED, .after = &copy}, error);
        if (!ok)
            break;
        entry_of(registry_by_id(&to->registry, each->id))->reported = entry_of(each)->reported;
    }
    arena_free(&arena);
    return ok;
}

void epoch_exchange_states(struct control *control, struct control *other)
{
    instances_stop(&control->instances);
    EXCHANGE(control->network, other->network);
    EXCHANGE(control->engine, other->engine);
    EXCHANGE(control->registry, other->registry);
    EXCHANGE(control->leases, other->leases);
    EXCHANGE(control->down, other->down);
    EXCHANGE(control->ranges, other->ranges);
    EXCHANGE(control->range_count, other->range_count);
    EXCHANGE(control->range_capacity, other->range_capacity);
    EXCHANGE(control->waiting, other->waiting);
}

static bool move_state(struct control *control, const struct epoch *epoch, struct error *error)
{
    struct control *other = epoch_make_control(control, epoch, error);
    if (!other)
        return false;
    state_copy_faults(other, &control->faults);
    bool ok =
        epoch_copy_reservations(control, other, error) && copy_lightpaths(control, other, error);
    if (ok) {
        epoch_exchange_states(control, other);
        control->reshaped_at = control->sequence + 1;
    }
    control_destroy(other);
    return ok;
}

bool epochs_advance(struct control *control, const struct change *change, struct error *error)
{
    struct epoch *epoch = epoch_create(control, change->system, error);
    if (!epoch || !move_state(control, epoch, error)) {
        epoch_destroy(epoch);
        return false;
    }
    epoch->first_sequence = control->sequence + 1;
    epoch->older = control->epoch;
    control->epoch = epoch;
    if (change->last_id > control->last_id)
        control->last_id = change->last_id;
    return true;
}

void epochs_go_back(struct control *control)
{
    struct epoch *undone = control->epoch;
    struct error error;
    if (!move_state(control, undone->older, &error))
        abort(); /* it leads back to a state that has been */
    control->epoch = undone->older;
    undone->older = NULL;
    epoch_destroy(undone);
}

void epochs_forget(struct control *control, uint64_t sequence)
{
    struct epoch *epoch = control->epoch;
    while (epoch->first_sequence > sequence)
        epoch = epoch->older;
    epoch_destroy(epoch->older);
    epoch->older = NULL;
}
