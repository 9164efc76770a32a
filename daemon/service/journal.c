/* The journal: applying changes in memory, and then committing or undoing them. */
#include "service_private.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"

struct lightpath *journal_copy_lightpath(const struct lightpath *model)
{
    struct lightpath copy = *model;
    char **texts[] = {&copy.name, &copy.algorithm, &copy.constraints, &copy.note};
    size_t sizes[COUNT_OF(texts)], total = sizeof copy;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        total += sizes[i] = *texts[i] ? strlen(*texts[i]) + 1 : 0;
    struct lightpath *lightpath = xmalloc(total);
    char *room = (char *)(lightpath + 1);
    for (size_t i = 0; i < COUNT_OF(texts); room += sizes[i++]) {
        if (*texts[i])
            *texts[i] = memcpy(room, *texts[i], sizes[i]);
    }
    *lightpath = copy;
    return lightpath;
}

/* Calls `act` on each channel of `lightpath` that `other` lacks. Returns whether there was any. */
static bool for_own_channels(struct engine *engine, const struct lightpath *lightpath,
                             const struct lightpath *other,
                             void (*act)(struct engine *, struct channel *))
{
    bool any = false;
    for (int i = 0; lightpath && i < 2; i++) {
        struct channel *channel = i ? lightpath->backup : lightpath->channel;
        if (channel && !(other && (other->channel == channel || other->backup == channel))) {
            act(engine, channel);
            any = true;
        }
    }
    return any;
}

void journal_free_lightpath(struct service *service, struct lightpath *lightpath,
                            const struct lightpath *other)
{
    for_own_channels(service->engine, lightpath, other, engine_discard);
    free(lightpath);
}

static void replace(struct service *service, const struct lightpath *old, struct lightpath *new)
{
    service->chances += for_own_channels(service->engine, old, new, engine_release);
    for_own_channels(service->engine, new, old, engine_reserve);
    if (old)
        registry_remove(&service->registry, old);
    if (new)
        registry_add(&service->registry, new);
}

void journal_update_down(struct service *service)
{
    free(service->down);
    service->down = xcalloc(service->network->link_count, sizeof *service->down);
    faults_find_down(&service->faults, service->network, service->down);
    engine_set_down(service->engine, service->down);
}

static void carry_out(struct service *service, const struct change *change, bool forward)
{
    if (change->before || change->after) {
        replace(service, forward ? change->before : change->after,
                forward ? change->after : change->before);
    } else if (change->kind == CHANGE_DOWN || change->kind == CHANGE_UP) {
        bool down = forward == (change->kind == CHANGE_DOWN);
        faults_set(&service->faults, &(struct fault){change->fault, change->subject}, down);
        journal_update_down(service);
        if (!down)
            service->last_opening = ++service->chances;
    } else if (change->kind == CHANGE_RESERVED || change->kind == CHANGE_UNRESERVED) {
        reservation_set_live(service, change->reservation,
                             forward == (change->kind == CHANGE_RESERVED));
    } else if (!forward) {
        topology_undo(service, change);
    }
}

void journal_add(struct service *service, struct change change)
{
    change.subject = xstrdup(change.subject);
    change.detail = xstrdup(change.detail);
    carry_out(service, &change, true);
    if (service->journal_size == service->journal_capacity)
        RESERVE(service->journal, service->journal_capacity, service->journal_size + 1);
    service->journal[service->journal_size++] = change;
    service->last.last_event++;
}

struct lightpath *journal_revise(struct service *service, enum change_kind kind,
                                 struct lightpath *before, const struct lightpath *after,
                                 const char *detail)
{
    struct lightpath *copy = journal_copy_lightpath(after);
    journal_add(service, (struct change){kind, before, copy, .detail = (char *)detail});
    return copy;
}

/* Frees what a change has made obsolete, or else what it brought. */
static void forget(struct service *service, const struct change *change, bool committed)
{
    journal_free_lightpath(service, committed ? change->before : change->after,
                           committed ? change->after : change->before);
    if (change->kind == (committed ? CHANGE_UNRESERVED : CHANGE_RESERVED))
        reservation_free(service, change->reservation);
    free(change->subject);
    free(change->detail);
}

struct savepoint service_save(const struct service *service)
{
    return (struct savepoint){service->journal_size, service->counters};
}

/* Ids stay spent: after a failed sync nobody can be sure that they are not on the disk. */
void service_undo(struct service *service, const struct savepoint *savepoint)
{
    while (service->journal_size > savepoint->changes) {
        const struct change *change = &service->journal[--service->journal_size];
        carry_out(service, change, false);
        forget(service, change, false);
        service->last.last_event--;
        service->last_opening = ++service->chances;
    }
    service->counters = savepoint->counters;
}

static bool write_journal(struct service *service, int64_t time_ms, struct error *error)
{
    struct store_transaction transaction = {service->network, engine_profile(service->engine),
                                            service->journal, service->journal_size,
                                            service->last,    time_ms};
    double start = clock_seconds();
    if (!store_commit(service->store, &transaction, error))
        return false;
    histogram_add(&service->commit_time, clock_seconds() - start);
    service->counters.commits++;
    return true;
}

bool service_commit(struct service *service,
                    void (*announce)(const struct announcement *, void *context), void *context,
                    struct error *error)
{
    size_t count = service->journal_size;
    int64_t time_ms = clock_unix_ms();
    if (count && !write_journal(service, time_ms, error)) {
        service_undo(service, &service->committed);
        return false;
    }
    announce(&(struct announcement){service->journal, count, service->last.last_event - count + 1,
                                    time_ms},
             context);
    for (size_t i = 0; i < count; i++)
        forget(service, &service->journal[i], true);
    service->journal_size = 0;
    service->committed = service_save(service);
    registry_compact(&service->registry);
    if (service->reshaped)
        network_vacate(service->network);
    service->reshaped = false;
    return true;
}
