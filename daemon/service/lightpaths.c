/* Setting up, resizing, finding and tearing down lightpaths. */
#include "service_private.h"

#include <inttypes.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"
#include "explicit.h"

static char *unless_empty(char *text)
{
    return *text ? text : NULL;
}

static bool check_texts(const Lightpath__Setup *setup, struct error *error)
{
    if (strlen(setup->note) > LIGHTPATH_MAX_NOTE_BYTES)
        return fail(error, ERROR_LIMIT, "the note is longer than the limit of %d bytes",
                    LIGHTPATH_MAX_NOTE_BYTES);
    if (text_is_digits(setup->name))
        return fail(error, ERROR_INVALID,
                    "the name \"%.60s\" could be taken for an id; put a letter in it", setup->name);
    return !*setup->name || text_check_name(setup->name, "lightpath", error);
}

/* Looks up the names of a request. The lightpath, as yet without id or channels, borrows its text.
 */
static bool resolve(struct service *service, const Lightpath__Setup *setup,
                    struct lightpath *wanted, struct path_request *order, struct error *error)
{
    *wanted = (struct lightpath){
        .name = unless_empty(setup->name),
        .demand = {0, 0, setup->gbps, setup->bidirectional},
        .note = unless_empty(setup->note),
        .priority = setup->priority,
        .protect = setup->protect,
        .no_restore = setup->no_restore,
    };
    if (service->scratch.bytes)
        arena_reset(&service->scratch);
    if (!check_texts(setup, error) ||
        !demand_find_ends(&wanted->demand, service->network, setup->source, setup->destination,
                          error) ||
        !demand_check(&wanted->demand, service->network, error) ||
        (setup->constraints && !terms_accept(service, setup->constraints, wanted, error)) ||
        !terms_make_request(service, wanted, NULL, order, error))
        return false;
    order->protect = setup->protect;
    order->dry_run = setup->dry_run;
    if (setup->method_case == LIGHTPATH__SETUP__METHOD_PLACEMENT) {
        struct lp_placement *placement = arena_alloc(&service->scratch, sizeof *placement);
        order->placement = placement;
        return explicit_resolve(
            service->engine, setup->placement, wanted->demand.source,
            arena_alloc(&service->scratch, service->network->node_count * sizeof(uint32_t)),
            placement, error);
    }
    const char *named = setup->method_case ? unless_empty(setup->algorithm) : NULL;
    order->algorithm = instances_get(&service->instances, named, error);
    wanted->algorithm = order->algorithm ? order->algorithm->text : NULL;
    wanted->default_algorithm = !named;
    return order->algorithm != NULL;
}

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

/* Returns how a request differs from the one that made `earlier`, or NULL if it repeats it. */
static const char *difference(const struct lightpath *wanted, const struct path_request *order,
                              const struct lightpath *earlier)
{
    const struct demand *now = &wanted->demand, *then = &earlier->demand;
    if (now->source != then->source || now->destination != then->destination)
        return "other ends";
    if (now->gbps != then->gbps)
        return "another rate";
    if (now->bidirectional != then->bidirectional)
        return then->bidirectional ? "both directions" : "one direction";
    if (!same_text(wanted->constraints, earlier->constraints))
        return "other constraints";
    if (wanted->protect != earlier->protect || wanted->no_restore != earlier->no_restore ||
        wanted->priority != earlier->priority)
        return "another protection, priority or restoration";
    if (!same_text(wanted->note, earlier->note))
        return "another note";
    if (order->placement)
        return earlier->channel && explicit_matches(order->placement, earlier->channel)
                   ? NULL
                   : "another placement";
    /* A retry still matches if the daemon came back with another default. */
    if (wanted->default_algorithm && earlier->default_algorithm)
        return NULL;
    return same_text(wanted->algorithm, earlier->algorithm) ? NULL : "another algorithm";
}

static void count_decision(struct service *service, const struct path_request *order,
                           enum outcome outcome, double start)
{
    histogram_add(&service->decision_time, clock_seconds() - start);
    service->counters.outcomes[outcome]++;
    const char *name = order->algorithm ? order->algorithm->entry->name : "(explicit)";
    size_t i = 0;
    while (i < service->usage_count && strcmp(service->usages[i].algorithm, name) != 0)
        i++;
    if (i == service->usage_count) {
        RESERVE(service->usages, service->usage_capacity, ++service->usage_count);
        service->usages[i] = (struct service_usage){.algorithm = xstrdup(name)};
    }
    service->usages[i].outcomes[outcome]++;
}

static const struct lightpath *admit(struct service *service, struct lightpath *wanted,
                                     bool dry_run)
{
    wanted->created_ms = clock_unix_ms();
    if (dry_run) {
        journal_free_lightpath(service, service->dry_run, NULL);
        return service->dry_run = journal_copy_lightpath(wanted);
    }
    wanted->id = ++service->last.last_lightpath;
    return journal_revise(service, CHANGE_CREATED, NULL, wanted, NULL);
}

bool service_setup(struct service *service, const Lightpath__Setup *setup,
                   struct setup_result *result, struct error *error)
{
    struct lightpath wanted;
    struct path_request order;
    if (!resolve(service, setup, &wanted, &order, error))
        return false;
    const struct lightpath *earlier =
        wanted.name ? registry_by_name(&service->registry, wanted.name) : NULL;
    if (earlier) {
        const char *different = difference(&wanted, &order, earlier);
        *result = (struct setup_result){OUTCOME_ACCEPTED, earlier, .existed = true};
        return !different ||
               fail(error, ERROR_CONFLICT,
                    "the name \"%s\" belongs to lightpath %" PRIu64 ", which has %s; tear that "
                    "down, or choose another name",
                    wanted.name, earlier->id, different);
    }
    struct decision decision;
    double start = clock_seconds();
    if (!engine_decide_request(service->engine, &order, &decision, error))
        return false;
    if (!setup->dry_run)
        count_decision(service, &order, decision.outcome, start);
    wanted.channel = decision.channel;
    wanted.backup = decision.backup;
    *result = (struct setup_result){
        decision.outcome, decision.channel ? admit(service, &wanted, setup->dry_run) : NULL,
        .work = decision.work};
    return true;
}

static struct lightpath *find(const struct service *service, const Lightpath__Selector *selector,
                              struct error *error)
{
    if (!selector || !selector->key_case) {
        error_set(error, ERROR_INVALID, "give the lightpath's id or name");
        return NULL;
    }
    bool by_name = selector->key_case == LIGHTPATH__SELECTOR__KEY_NAME;
    struct lightpath *found = by_name ? registry_by_name(&service->registry, selector->name)
                                      : registry_by_id(&service->registry, selector->id);
    if (!found && by_name)
        error_set(error, ERROR_NOT_FOUND, "no lightpath is called \"%.300s\"", selector->name);
    else if (!found)
        error_set(error, ERROR_NOT_FOUND, "no lightpath has the id %" PRIu64, selector->id);
    return found;
}

const struct lightpath *service_find(const struct service *service,
                                     const Lightpath__Selector *selector, struct error *error)
{
    return find(service, selector, error);
}

const struct lightpath *service_teardown(struct service *service,
                                         const Lightpath__Selector *selector, struct error *error)
{
    struct lightpath *lightpath = find(service, selector, error);
    if (lightpath) {
        journal_add(service, (struct change){.kind = CHANGE_DELETED, .before = lightpath});
        service->counters.teardowns++;
    }
    return lightpath;
}

bool service_resize(struct service *service, const Lightpath__Resize *resize,
                    struct setup_result *result, struct error *error)
{
    struct lightpath *old = find(service, resize->lightpath, error);
    if (!old || !demand_check_rate(resize->gbps, error))
        return false;
    *result =
        (struct setup_result){OUTCOME_ACCEPTED, old, .existed = resize->gbps == old->demand.gbps};
    if (result->existed)
        return true;
    struct lightpath wanted = *old;
    struct decision decision;
    wanted.demand.gbps = resize->gbps;
    if (!recovery_decide(service, &wanted, NULL, wanted.protect, &decision, error))
        return false;
    *result = (struct setup_result){decision.outcome, .work = decision.work};
    if (!decision.channel)
        return true;
    wanted.channel = decision.channel;
    wanted.backup = decision.backup;
    wanted.failed = false;
    service->counters.restored += old->failed;
    char detail[96];
    snprintf(detail, sizeof detail, "from %.15g to %.15g Gb/s", old->demand.gbps, resize->gbps);
    result->lightpath = journal_revise(service, CHANGE_RESIZED, old, &wanted, detail);
    return true;
}

const struct lightpath *service_next(const struct service *service, uint64_t id)
{
    return registry_after(&service->registry, id);
}
