/* The service's life, and looking at it. */
#include "service_private.h"

#include <stdlib.h>

#include "alloc.h"
#include "clock.h"

struct service *service_create(const struct scenario *scenario, const char *algorithm,
                               struct store *store, struct error *error)
{
    struct service *service = xcalloc(1, sizeof *service);
    service->store = store;
    service->network = scenario->network;
    service->profile_document = scenario->profile_document;
    service->seed = scenario->seed;
    service->started = clock_seconds();
    service->engine = engine_create(scenario->network, &scenario->profile, scenario->seed, error);
    if (service->engine && service_reload(service, scenario->catalog, algorithm, error) &&
        (!store || loading_read_state(service, error))) {
        journal_update_down(service);
        return service;
    }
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
        journal_free_lightpath(service, lightpath, NULL);
    }
    journal_free_lightpath(service, service->dry_run, NULL);
    for (size_t i = 0; i < service->reservation_count; i++)
        reservation_free(service, service->reservations[i]);
    for (size_t i = 0; i < service->usage_count; i++)
        free(service->usages[i].algorithm);
    registry_free(&service->registry);
    instances_free(&service->instances);
    engine_destroy(service->engine);
    faults_free(&service->faults);
    arena_free(&service->scratch);
    free(service->reservations);
    free(service->usages);
    free(service->journal);
    free(service->down);
    free(service);
}

bool service_reload(struct service *service, const struct catalog *catalog, const char *algorithm,
                    struct error *error)
{
    struct instances fresh;
    bool ok = instances_init(&fresh, catalog, algorithm, error) &&
              algorithm_start(fresh.standard, engine_view(service->engine), error);
    instances_free(ok ? &service->instances : &fresh);
    if (ok) {
        service->instances = fresh;
        service->last_opening = ++service->chances;
    }
    return ok;
}

struct service_status service_status(const struct service *service)
{
    return (struct service_status){
        .engine = service->engine,
        .catalog = service->instances.catalog,
        .algorithm = service->instances.standard->text,
        .profile_document = service->profile_document,
        .store = service->store,
        .uuid = service->uuid,
        .uptime_s = clock_seconds() - service->started,
        .lightpaths = service->registry.count,
        .failed = service->registry.failed,
        .sequence = service->last.last_event,
        .down = service->down,
        .faults = &service->faults,
        .reservations = service->reservations,
        .reservation_count = service->reservation_count,
        .counters = service->counters,
        .usages = service->usages,
        .usage_count = service->usage_count,
        .decision_time = &service->decision_time,
        .commit_time = &service->commit_time,
    };
}

const struct engine *service_engine(const struct service *service)
{
    return service->engine;
}
