/* The service's state: loading it, and the journal through which it changes. */
#include "service_private.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"

struct lightpath *service_new_lightpath(const struct lightpath *model)
{
    size_t name_size = model->name ? strlen(model->name) + 1 : 0;
    size_t algorithm_size = model->algorithm ? strlen(model->algorithm) + 1 : 0;
    struct lightpath *lightpath = xmalloc(sizeof *lightpath + name_size + algorithm_size);
    char *strings = (char *)(lightpath + 1);
    *lightpath = *model;
    if (model->name)
        lightpath->name = memcpy(strings, model->name, name_size);
    if (model->algorithm)
        lightpath->algorithm = memcpy(strings + name_size, model->algorithm, algorithm_size);
    return lightpath;
}

void service_free_lightpath(struct service *service, struct lightpath *lightpath)
{
    if (lightpath)
        engine_discard(service->engine, lightpath->channel);
    free(lightpath);
}

static bool restore(const struct stored_lightpath *stored, void *context, struct error *error)
{
    struct service *service = context;
    struct lightpath model = stored->lightpath;
    if (model.id == 0 || model.id > service->last.last_lightpath)
        return fail(error, ERROR_STORAGE, "its id was never given out");
    if (model.name && !text_check_name(model.name, "lightpath", error))
        return false;
    if (model.name && registry_by_name(&service->registry, model.name))
        return fail(error, ERROR_STORAGE, "another one is also called \"%s\"", model.name);
    model.channel = engine_restore(service->engine, &model.demand, &stored->placement, error);
    if (!model.channel)
        return false;
    registry_add(&service->registry, service_new_lightpath(&model));
    return model.channel->slots == stored->slots ||
           fail(error, ERROR_STORAGE, "it has %u slots, but its rate takes %u", stored->slots,
                model.channel->slots);
}

struct service *service_create(const struct scenario *scenario, const char *algorithm,
                               struct store *store, struct error *error)
{
    struct service *service = xcalloc(1, sizeof *service);
    service->store = store;
    service->started = clock_seconds();
    service->route = xcalloc(scenario->network->node_count, sizeof *service->route);
    service->engine = engine_create(scenario->network, &scenario->profile, scenario->seed, error);
    if (service->engine &&
        instances_init(&service->instances, scenario->catalog, algorithm, error) &&
        (!store ||
         store_read_lightpaths(store, &scenario->profile, &service->last, restore, service, error)))
        return service;
    service_destroy(service);
    return NULL;
}

void service_destroy(struct service *service)
{
    if (!service)
        return;
    service_undo(service, &service->committed);
    for (struct lightpath *lightpath = registry_after(&service->registry, 0), *next; lightpath;
         lightpath = next) {
        next = registry_after(&service->registry, lightpath->id);
        service_free_lightpath(service, lightpath);
    }
    service_free_lightpath(service, service->dry_run);
    registry_free(&service->registry);
    instances_free(&service->instances);
    engine_destroy(service->engine);
    free(service->journal);
    free(service->route);
    free(service);
}

static void set_live(struct service *service, struct lightpath *lightpath, bool live)
{
    if (live) {
        engine_reserve(service->engine, lightpath->channel);
        registry_add(&service->registry, lightpath);
    } else {
        engine_release(service->engine, lightpath->channel);
        registry_remove(&service->registry, lightpath);
    }
}

void service_apply(struct service *service, struct change change)
{
    set_live(service, change.lightpath, change.kind == CHANGE_CREATED);
    RESERVE(service->journal, service->journal_capacity, service->journal_size + 1);
    service->journal[service->journal_size++] = change;
    service->last.last_event++;
}

struct savepoint service_save(const struct service *service)
{
    return (struct savepoint){service->journal_size, service->counters};
}

/* Ids stay spent: after a failed sync nobody can be sure that they are not on the disk. */
void service_undo(struct service *service, const struct savepoint *savepoint)
{
    while (service->journal_size > savepoint->changes) {
        struct change change = service->journal[--service->journal_size];
        set_live(service, change.lightpath, change.kind != CHANGE_CREATED);
        if (change.kind == CHANGE_CREATED)
            service_free_lightpath(service, change.lightpath);
        service->last.last_event--;
    }
    service->counters = savepoint->counters;
}

bool service_commit(struct service *service,
                    void (*announce)(const struct announcement *, void *context), void *context,
                    struct error *error)
{
    size_t count = service->journal_size;
    if (count && !store_commit(service->store, engine_profile(service->engine), service->journal,
                               count, &service->last, error)) {
        service_undo(service, &service->committed);
        return false;
    }
    service->counters.commits += count != 0;
    announce(&(struct announcement){service->journal, count, service->last.last_event - count + 1,
                                    clock_unix_ms()},
             context);
    for (size_t i = 0; i < count; i++) {
        if (service->journal[i].kind == CHANGE_DELETED)
            service_free_lightpath(service, service->journal[i].lightpath);
    }
    service->journal_size = 0;
    service->committed = service_save(service);
    registry_compact(&service->registry);
    return true;
}

struct service_status service_status(const struct service *service)
{
    return (struct service_status){
        .engine = service->engine,
        .catalog = service->instances.catalog,
        .algorithm = service->instances.standard->text,
        .database = service->store ? store_path(service->store) : "",
        .uptime_s = clock_seconds() - service->started,
        .lightpaths = service->registry.count,
        .sequence = service->last.last_event,
        .counters = service->counters,
    };
}

const struct engine *service_engine(const struct service *service)
{
    return service->engine;
}
