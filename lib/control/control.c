/* The control's life, and looking at it. */
#include "control_private.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

struct control *control_create(const struct control_settings *settings, struct error *error)
{
    struct engine *engine =
        engine_create(settings->network, settings->profile, settings->seed, error);
    if (!engine)
        return NULL;
    if (settings->route_lender)
        engine_borrow_routes(engine, settings->route_lender);
    if (settings->devices)
        engine_limit(engine, settings->devices);
    struct control *control = xcalloc(1, sizeof *control);
    control->settings = *settings;
    control->epoch = xmalloc(sizeof *control->epoch);
    *control->epoch =
        (struct epoch){{settings->network, .profile_document = xstrdup(settings->profile_document)},
                       .profile = *settings->profile};
    control->network = settings->network;
    control->engine = engine;
    control->down = xcalloc(settings->network->link_count, sizeof *control->down);
    return control;
}

void epoch_destroy(struct epoch *epoch)
{
    for (struct epoch *older; epoch; epoch = older) {
        older = epoch->older;
        if (epoch->owns_network)
            network_destroy(epoch->system.network);
        free(epoch->system.profile_document);
        free(epoch);
    }
}

void control_destroy(struct control *control)
{
    if (!control)
        return;
    struct engine *engine = control->engine;
    while (control->range_count)
        held_remove_range(control, &control->ranges[control->range_count - 1]->range);
    for (struct lightpath *each = registry_after(&control->registry, 0), *next; each; each = next) {
        next = registry_next(&control->registry, each);
        held_discard(engine, each->working);
        held_discard(engine, each->backup);
        registry_remove(&control->registry, entry_of(each), 0);
    }
    for (uint32_t i = 0; i < control->waiting.freed_count; i++)
        engine_discard(engine, control->waiting.freed[i]);
    moves_drop(&control->moves, engine, 0);
    free(control->moves.items);
    arena_free(&control->rescue_memory);
    held_discard(engine, control->proposal.working);
    held_discard(engine, control->proposal.backup);

    registry_free(&control->registry);
    instances_free(&control->instances);
    engine_destroy(engine);
    epoch_destroy(control->epoch);
    faults_free(&control->faults);
    arena_free(&control->proposal_memory);
    arena_free(&control->scratch);
    free(control->waiting.items);
    free(control->leases.ends.items);
    free(control->journal.records.data);
    free(control->journal.starts);
    free(control->ranges);
    free(control->down);
    free(control);
}

bool control_use_plugins(struct control *control, const struct catalog *catalog,
                         const char *algorithm, struct error *error)
{
    struct instances fresh;
    if (!instances_init(&fresh, catalog, algorithm, error) ||
        !algorithm_start(fresh.standard, engine_view(control->engine), error)) {
        instances_free(&fresh);
        return false;
    }
    instances_free(&control->instances);
    control->instances = fresh;
    waiting_wake_all(&control->waiting, WAIT_IN_DOUBT);
    return true;
}

bool control_check_default(struct control *control, struct error *error)
{
    struct algorithm *standard = control->instances.standard;
    return !standard || algorithm_start(standard, engine_view(control->engine), error);
}

void control_set_max_moves(struct control *control, uint32_t max_moves)
{
    control->settings.max_moves = max_moves;
}

const struct moves *control_planned_moves(const struct control *control)
{
    return &control->moves;
}

struct control_status control_status(const struct control *control)
{
    const struct algorithm *standard = control->instances.standard;
    return (struct control_status){
        .catalog = control->instances.catalog,
        .algorithm = standard ? standard->text : NULL,
        .max_moves = control->settings.max_moves,
        .has_devices = control->settings.devices != NULL,
        .lightpaths = control->registry.count,
        .failed = control->registry.failed,
        .unprotected = control->registry.unprotected,
        .deployments = control->registry.deployments,
        .last_id = control->last_id,
        .down = control->down,
        .faults = &control->faults,
        .reservations = (const struct reservation *const *)control->ranges,
        .reservation_count = control->range_count,
        .counters = control->counters,
    };
}

const struct engine *control_engine(const struct control *control)
{
    return control->engine;
}

const struct system *control_system(const struct control *control)
{
    return &control->epoch->system;
}

static const struct epoch *epoch_at(const struct control *control, uint64_t sequence)
{
    const struct epoch *epoch = control->epoch;
    while (epoch->older && epoch->first_sequence > sequence)
        epoch = epoch->older;
    return epoch;
}

const struct network *control_network_at(const struct control *control, uint64_t sequence)
{
    return epoch_at(control, sequence)->system.network;
}

const struct profile *control_profile_at(const struct control *control, uint64_t sequence)
{
    return &epoch_at(control, sequence)->profile;
}

uint64_t control_sequence(const struct control *control)
{
    return control->sequence;
}

const struct lightpath *control_find(const struct control *control, struct selector selector,
                                     struct error *error)
{
    const struct lightpath *found = selector.name
                                        ? registry_by_name(&control->registry, selector.name)
                                        : registry_by_id(&control->registry, selector.id);
    if (found || !error)
        return found;
    if (selector.name)
        error_set(error, ERROR_NOT_FOUND, "no lightpath is called \"%.300s\"", selector.name);
    else
        error_set(error, ERROR_NOT_FOUND, "no lightpath has the id %" PRIu64, selector.id);
    return NULL;
}

const struct lightpath *control_next(const struct control *control, uint64_t id)
{
    return registry_after(&control->registry, id);
}

const struct lightpath *control_after(const struct control *control,
                                      const struct lightpath *lightpath)
{
    return registry_next(&control->registry, lightpath);
}

void control_explain(const struct control *control, char *out, size_t size)
{
    if (*control->explanation)
        snprintf(out, size, "%s", control->explanation);
    else
        engine_explain(control->engine, out, size);
}
