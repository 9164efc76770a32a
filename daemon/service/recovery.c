/* Faults, and finding new routes for the lightpaths that they hit. */
#include "service_private.h"

#include <inttypes.h>
#include <stdlib.h>

#include "alloc.h"

enum {
    DETAIL_BYTES = 1024,
    ATTEMPT_WORK = 200, /* what an attempt costs besides its search */
    DRAIN_MAX_WORK = 10 * ENGINE_WORK_LIMIT,
};

bool recovery_decide(struct service *service, const struct lightpath *lightpath,
                     const bool *avoided, bool protect, struct decision *decision,
                     struct error *error)
{
    struct path_request order;
    arena_reset(&service->scratch);
    if (!terms_make_request(service, lightpath, avoided, &order, error))
        return false;
    order.algorithm = instances_get(
        &service->instances, lightpath->default_algorithm ? NULL : lightpath->algorithm, error);
    if (!order.algorithm)
        order.algorithm = service->instances.standard;
    order.protect = protect;
    order.dry_run = true; /* an algorithm that learns from requests must not count it */
    return engine_decide_request(service->engine, &order, decision, error);
}

/* Drops what `lightpath` has on the marked links, by switching over if it can. `state` says what is
 * wrong with them. Returns its new version. */
static struct lightpath *take_hit(struct service *service, struct lightpath *lightpath,
                                  const bool *marks, const char *state)
{
    uint32_t cut = lightpath->failed ? NO_INDEX : fault_find_hit(lightpath->channel, marks);
    uint32_t backup_cut = fault_find_hit(lightpath->backup, marks);
    if (cut == NO_INDEX && backup_cut == NO_INDEX)
        return lightpath;
    struct lightpath after = *lightpath;
    enum change_kind kind = CHANGE_BACKUP_LOST;
    after.backup = NULL;
    after.tried_at = 0;
    after.reported = false;
    if (cut != NO_INDEX && lightpath->backup && backup_cut == NO_INDEX) {
        kind = CHANGE_SWITCHED;
        after.channel = lightpath->backup;
    } else if (cut != NO_INDEX) {
        kind = CHANGE_FAILED;
        after.failed = true;
        after.channel = lightpath->no_restore ? lightpath->channel : NULL;
    }
    char detail[DETAIL_BYTES];
    snprintf(detail, sizeof detail, "link %s is %s",
             service->network->links[cut != NO_INDEX ? cut : backup_cut].name, state);
    return journal_revise(service, kind, lightpath, &after, detail);
}

void recovery_set_fault(struct service *service, const struct fault *fault, bool down)
{
    if (faults_have(&service->faults, fault) != down)
        journal_add(service,
                    (struct change){down ? CHANGE_DOWN : CHANGE_UP, .subject = (char *)fault->name,
                                    .detail = (char *)fault_kind_names[fault->kind],
                                    .fault = fault->kind});
}

static bool set_between(struct service *service, const Lightpath__NodePair *pair, bool down,
                        struct error *error)
{
    const struct network *network = service->network;
    struct demand ends;
    if (!demand_find_ends(&ends, network, pair->a, pair->b, error))
        return false;
    uint32_t link = network_link_between(network, ends.source, ends.destination, 0);
    if (link == NO_INDEX)
        return fail(error, ERROR_INVALID, "no link joins %s and %s", pair->a, pair->b);
    for (; link != NO_INDEX;
         link = network_link_between(network, ends.source, ends.destination, link + 1))
        recovery_set_fault(service, &(struct fault){FAULT_LINK, network->links[link].name}, down);
    return true;
}

static bool set_target(struct service *service, const Lightpath__Fault *target, bool down,
                       struct error *error)
{
    if (!target || !target->target_case)
        return fail(error, ERROR_INVALID, "give a link, a node or a risk group");
    if (target->target_case == LIGHTPATH__FAULT__TARGET_BETWEEN)
        return set_between(service, target->between, down, error);
    struct fault fault = {FAULT_RISK_GROUP, target->link}; /* a union */
    if (target->target_case != LIGHTPATH__FAULT__TARGET_RISK_GROUP)
        fault.kind = target->target_case == LIGHTPATH__FAULT__TARGET_LINK ? FAULT_LINK : FAULT_NODE;
    /* A risk group that is down may since have lost its last link. */
    if (!faults_have(&service->faults, &fault) && !fault_resolve(&fault, service->network, error))
        return false;
    recovery_set_fault(service, &fault, down);
    return true;
}

bool service_set_fault(struct service *service, const Lightpath__SetFault *request,
                       struct error *error)
{
    if (!set_target(service, request->fault, request->down, error))
        return false;
    for (struct lightpath *each = registry_after(&service->registry, 0); each && request->down;
         each = registry_after(&service->registry, each->id)) {
        if (!each->failed && fault_find_hit(each->channel, service->down) != NO_INDEX) {
            service->counters.hit++;
            service->counters.restored += !take_hit(service, each, service->down, "down")->failed;
        } else {
            take_hit(service, each, service->down, "down");
        }
    }
    return true;
}

/* Those that have failed come before those that lack a backup. */
static int compare_urgency(const void *left, const void *right)
{
    const struct lightpath *a = *(struct lightpath *const *)left,
                           *b = *(struct lightpath *const *)right;
    if (a->failed != b->failed)
        return a->failed ? -1 : 1;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return a->id < b->id ? -1 : 1;
}

/* Notes an attempt that found nothing. Only the first makes an event. */
static void note_miss(struct service *service, struct lightpath *lightpath, const char *cause,
                      enum outcome outcome)
{
    lightpath->tried_at = service->chances;
    lightpath->hopeless =
        outcome == OUTCOME_NO_ROUTE && !service->registry.rosters[ROSTER_DISJOINT].count;
    if (lightpath->reported)
        return;
    char detail[DETAIL_BYTES] = "", explanation[DETAIL_BYTES];
    if (!cause)
        engine_explain(service->engine, explanation, sizeof explanation);
    text_append(detail, sizeof detail, "%s%s",
                lightpath->failed ? "" : "no backup: ", cause ? cause : explanation);
    journal_revise(service, CHANGE_NOT_RESTORED, lightpath, lightpath, detail)->reported = true;
}

static bool decide_backup(struct service *service, const struct lightpath *lightpath,
                          struct decision *decision, struct error *error)
{
    bool *shared = xcalloc(service->network->link_count, sizeof *shared);
    struct lp_route route = channel_route(lightpath->channel);
    fault_mark_shared(&route, service->network, shared);
    bool ok = recovery_decide(service, lightpath, shared, false, decision, error);
    free(shared);
    return ok;
}

/* Returns the work that it took. */
static uint64_t attempt(struct service *service, struct lightpath *lightpath)
{
    struct decision decision = {.outcome = OUTCOME_NO_ROUTE};
    struct error error = {.message = "it is not to be restored, and waits for the repair"};
    bool decided = false;
    if (!lightpath->failed)
        decided = decide_backup(service, lightpath, &decision, &error);
    else if (!lightpath->no_restore)
        decided = recovery_decide(service, lightpath, NULL, false, &decision, &error);
    else if (fault_find_hit(lightpath->channel, service->down) == NO_INDEX)
        decision.channel = lightpath->channel;
    if (!decision.channel) {
        note_miss(service, lightpath, decided ? NULL : error.message, decision.outcome);
        return decision.work;
    }
    struct lightpath after = *lightpath;
    *(lightpath->failed ? &after.channel : &after.backup) = decision.channel;
    after.failed = after.reported = false;
    after.tried_at = 0;
    service->counters.restored += lightpath->failed;
    journal_revise(service, lightpath->failed ? CHANGE_RESTORED : CHANGE_BACKUP_FOUND, lightpath,
                   &after, NULL);
    return decision.work;
}

/* One pass over those that are due: the failed ones if there are any, and otherwise the rest.
 * Returns false if there was none. */
static bool recover_some(struct service *service, struct work *work)
{
    const struct roster *waiting = &service->registry.rosters[ROSTER_WAITING];
    struct lightpath **due = xcalloc(waiting->count, sizeof *due);
    size_t count = 0;
    for (size_t i = 0; i < waiting->count; i++) {
        struct lightpath *each = waiting->members[i];
        if (each->tried_at < (each->hopeless ? service->last_opening : service->chances))
            due[count++] = each;
    }
    qsort(due, count, sizeof *due, compare_urgency);
    for (size_t i = 0; i < count && due[i]->failed == due[0]->failed && !work_exhausted(work); i++)
        work_spend(work, ATTEMPT_WORK + attempt(service, due[i]));
    free(due);
    return count != 0;
}

bool service_is_recovering(const struct service *service)
{
    return service->registry.rosters[ROSTER_WAITING].count &&
           service->chances_taken != service->chances;
}

void service_recover(struct service *service)
{
    struct work work = {.limit = ENGINE_WORK_LIMIT};
    while (service_is_recovering(service) && !work_exhausted(&work)) {
        if (!recover_some(service, &work))
            service->chances_taken = service->chances;
    }
}

static bool move(struct service *service, struct lightpath *lightpath, const bool *links,
                 struct work *work, struct error *error)
{
    struct decision decision;
    if (lightpath->no_restore)
        return fail(error, ERROR_CONFLICT, "it is not to be restored");
    if (work_exhausted(work))
        return fail(
            error, ERROR_LIMIT,
            "the drain takes more than the limit of %d steps of work; take the link down first",
            DRAIN_MAX_WORK);
    if (!recovery_decide(service, lightpath, links, false, &decision, error))
        return false;
    work_spend(work, decision.work);
    if (!decision.channel) {
        error->code = ERROR_CONFLICT;
        engine_explain(service->engine, error->message, sizeof error->message);
        return false;
    }
    struct lightpath after = *lightpath;
    after.channel = decision.channel;
    journal_revise(service, CHANGE_RESTORED, lightpath, &after, "its link is drained");
    return true;
}

bool recovery_drain(struct service *service, const bool *links, uint64_t *moved,
                    struct error *error)
{
    struct work work = {.limit = DRAIN_MAX_WORK};
    for (struct lightpath *each = registry_after(&service->registry, 0); each;
         each = registry_after(&service->registry, each->id)) {
        bool on_it = fault_find_hit(each->channel, links) != NO_INDEX;
        bool backup_on_it = fault_find_hit(each->backup, links) != NO_INDEX;
        *moved += on_it;
        if (on_it && backup_on_it) {
            struct lightpath after = *each;
            after.backup = NULL;
            each = journal_revise(service, CHANGE_BACKUP_LOST, each, &after, "its link is drained");
        }
        if (each->backup)
            take_hit(service, each, links, "drained");
        else if (on_it && !move(service, each, links, &work, error))
            return fail_in(error, "lightpath %" PRIu64 " cannot be moved", each->id);
    }
    return true;
}
