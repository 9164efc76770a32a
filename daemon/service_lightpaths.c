/* Setting up, finding and tearing down lightpaths. */
#include "service_private.h"

#include <inttypes.h>
#include <string.h>

#include "clock.h"

/* A request with its names looked up. */
struct order {
    struct demand demand;
    struct algorithm *algorithm; /* or NULL, and then `placement` is set */
    struct lp_placement placement;
};

static bool check_name(const char *name, struct error *error)
{
    if (text_is_digits(name))
        return fail(error, ERROR_INVALID,
                    "the name \"%.60s\" could be taken for an id; put a letter in it", name);
    return text_check_name(name, "lightpath", error);
}

static bool resolve(struct service *service, const struct setup_request *request,
                    struct order *order, struct error *error)
{
    const struct network *network = engine_network(service->engine);
    *order = (struct order){.demand = {0, 0, request->gbps, request->bidirectional}};
    if ((request->name && !check_name(request->name, error)) ||
        !demand_find_ends(&order->demand, network, request->source, request->destination, error) ||
        !demand_check(&order->demand, network, error))
        return false;
    if (request->placement)
        return explicit_resolve(service->engine, request->placement, order->demand.source,
                                service->route, &order->placement, error);
    order->algorithm = instances_get(&service->instances, request->algorithm, error);
    return order->algorithm != NULL;
}

/* Returns how a request differs from the one that made `earlier`, or NULL if it repeats it. */
static const char *difference(const struct setup_request *request, const struct order *order,
                              const struct lightpath *earlier)
{
    const struct demand *now = &order->demand, *then = &earlier->demand;
    if (now->source != then->source || now->destination != then->destination)
        return "other ends";
    if (now->gbps != then->gbps)
        return "another rate";
    if (now->bidirectional != then->bidirectional)
        return then->bidirectional ? "both directions" : "one direction";
    if (!order->algorithm)
        return explicit_matches(&order->placement, earlier->channel) ? NULL : "another placement";
    /* A retry still matches if the daemon came back with another default. */
    if (!request->algorithm && earlier->default_algorithm)
        return NULL;
    bool same = earlier->algorithm && strcmp(earlier->algorithm, order->algorithm->text) == 0;
    return same ? NULL : "another algorithm";
}

static bool repeat(const struct setup_request *request, const struct order *order,
                   const struct lightpath *earlier, struct setup_result *result,
                   struct error *error)
{
    const char *different = difference(request, order, earlier);
    if (different)
        return fail(error, ERROR_CONFLICT,
                    "the name \"%s\" belongs to lightpath %" PRIu64 ", which has %s; tear that "
                    "down, or choose another name",
                    request->name, earlier->id, different);
    *result = (struct setup_result){OUTCOME_ACCEPTED, earlier, .existed = true};
    return true;
}

static const struct lightpath *admit(struct service *service, const struct setup_request *request,
                                     const struct order *order, struct channel *channel)
{
    struct lightpath *lightpath = service_new_lightpath(&(struct lightpath){
        .id = request->dry_run ? 0 : ++service->last.last_lightpath,
        .name = (char *)request->name,
        .demand = order->demand,
        .algorithm = order->algorithm ? order->algorithm->text : NULL,
        .default_algorithm = order->algorithm && !request->algorithm,
        .created_ms = clock_unix_ms(),
        .channel = channel,
    });
    if (request->dry_run) {
        service_free_lightpath(service, service->dry_run);
        service->dry_run = lightpath;
    } else {
        service_apply(service, (struct change){CHANGE_CREATED, lightpath});
    }
    return lightpath;
}

bool service_setup(struct service *service, const struct setup_request *request,
                   struct setup_result *result, struct error *error)
{
    struct order order;
    if (!resolve(service, request, &order, error))
        return false;
    const struct lightpath *earlier =
        request->name ? registry_by_name(&service->registry, request->name) : NULL;
    if (earlier)
        return repeat(request, &order, earlier, result, error);

    struct decision decision;
    if (!(order.algorithm ? engine_decide(service->engine, order.algorithm, &order.demand,
                                          request->dry_run, &decision, error)
                          : engine_decide_explicit(service->engine, &order.demand, &order.placement,
                                                   &decision, error)))
        return false;
    service->counters.outcomes[decision.outcome] += !request->dry_run;
    *result = (struct setup_result){decision.outcome, .work = decision.work};
    if (decision.channel)
        result->lightpath = admit(service, request, &order, decision.channel);
    return true;
}

static struct lightpath *find(const struct service *service, struct selector selector,
                              struct error *error)
{
    struct lightpath *found = selector.name ? registry_by_name(&service->registry, selector.name)
                                            : registry_by_id(&service->registry, selector.id);
    if (!found && selector.name)
        error_set(error, ERROR_NOT_FOUND, "no lightpath is called \"%.300s\"", selector.name);
    else if (!found)
        error_set(error, ERROR_NOT_FOUND, "no lightpath has the id %" PRIu64, selector.id);
    return found;
}

const struct lightpath *service_find(const struct service *service, struct selector selector,
                                     struct error *error)
{
    return find(service, selector, error);
}

const struct lightpath *service_teardown(struct service *service, struct selector selector,
                                         struct error *error)
{
    struct lightpath *lightpath = find(service, selector, error);
    if (lightpath) {
        service_apply(service, (struct change){CHANGE_DELETED, lightpath});
        service->counters.teardowns++;
    }
    return lightpath;
}

const struct lightpath *service_next(const struct service *service, uint64_t id)
{
    return registry_after(&service->registry, id);
}
