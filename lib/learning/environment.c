#include "environment.h"

#include <stdlib.h>

#include "outages.h"
#include "run.h"

#define ALGORITHM_NAME "agent"
#define NO_ACTION SIZE_MAX

struct environment {
    const struct environment_settings *settings;
    struct simulation *simulation;
    struct traffic traffic;
    struct outages outages;
    struct arrival request;
    struct environment_view view;
    size_t action; /* until the request that waits has been decided, and otherwise NO_ACTION */

    enum outcome outcome;
    struct channel *channel; /* a copy, since the lightpath may leave before the next request */

    /* The engine knows the agent as the only algorithm of a catalog. */
    struct catalog_entry entry;
    struct catalog catalog;
};

/* The agent is not asked during the warm-up, nor about lightpaths that a failure has hit. */
static bool place_by_first_fit(const struct agent *agent, struct lp_host *host,
                               const struct lp_request *request, struct lp_placement *placement)
{
    for (uint32_t index = 0; index < agent->routes; index++) {
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, agent->order, index);
        if (!route)
            break;
        if (host->first_fit(host, route, placement))
            return true;
    }
    return false;
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    const struct environment *environment = host->state;
    const struct agent *agent = &environment->settings->agent;
    if (environment->action == NO_ACTION)
        return place_by_first_fit(agent, host, request, placement);
    return agent_act(agent, host, request, environment->action, placement);
}

static void *start_algorithm(const struct catalog_entry *entry, const struct lp_network *network,
                             const double *parameters, struct error *error)
{
    (void)network;
    (void)parameters;
    (void)error;
    return entry->context;
}

static void note_decision(void *context, const struct control *control,
                          const struct verdict *verdict)
{
    (void)control;
    struct environment *environment = context;
    environment->outcome = verdict->outcome;
    if (!verdict->lightpath)
        return;
    const struct channel *channel = verdict->lightpath->working.first;
    memcpy(environment->channel, channel,
           sizeof *channel + channel->hops * sizeof *channel->fibres);
}

static void look(void *context, struct lp_host *host, const struct lp_request *request)
{
    const struct environment *environment = context;
    agent_observe(&environment->settings->agent, host, request, environment->view.observation,
                  environment->view.mask);
}

static bool draw_request(struct environment *environment, struct error *error)
{
    traffic_next(&environment->traffic, &environment->request);
    return outages_offer(&environment->outages, environment->request.time, environment->simulation,
                         error);
}

static bool show_next_request(struct environment *environment, struct environment_view view,
                              struct error *error)
{
    environment->view = view;
    return draw_request(environment, error) &&
           simulation_show(environment->simulation, &environment->request, look, environment,
                           error);
}

static bool warm_up(struct environment *environment, struct error *error)
{
    for (uint64_t i = 0; i < environment->settings->warmup; i++) {
        if (!draw_request(environment, error) ||
            !simulation_offer(environment->simulation, &environment->request, error))
            return false;
    }
    return true;
}

struct environment *environment_create(const struct environment_settings *settings, uint64_t seed,
                                       uint32_t run, struct environment_view view,
                                       struct error *error)
{
    struct environment *environment = xmalloc(sizeof *environment);
    *environment = (struct environment){
        .settings = settings,
        .action = NO_ACTION,
        .channel =
            xcalloc(1, sizeof(struct channel) + settings->network->node_count * sizeof(uint32_t)),
        .entry = {ALGORITHM_NAME, .plugin = {.name = ALGORITHM_NAME, .place = place},
                  .context = environment, .start = start_algorithm},
        .catalog = {.entries = &environment->entry, .count = 1},
    };
    traffic_start(&environment->traffic, &settings->traffic, seed, run);
    outages_start(&environment->outages, &settings->traffic, settings->network, seed, run);
    environment->simulation = simulation_create(
        &(struct simulation_settings){
            .network = settings->network,
            .profile = settings->profile,
            .catalog = &environment->catalog,
            .algorithm = ALGORITHM_NAME,
            .seed = run_seed(seed, run),
            .warms_up = true, /* for good, since nobody reads its measures */
            .route_lender = settings->traffic.mean_up > 0 ? NULL : settings->engine,
            .observe = note_decision,
            .context = environment,
        },
        error);
    if (environment->simulation && warm_up(environment, error) &&
        show_next_request(environment, view, error))
        return environment;
    environment_destroy(environment);
    return NULL;
}

void environment_destroy(struct environment *environment)
{
    if (!environment)
        return;
    simulation_destroy(environment->simulation);
    outages_free(&environment->outages);
    free(environment->channel);
    free(environment);
}

bool environment_step(struct environment *environment, size_t action, struct environment_view view,
                      struct error *error)
{
    environment->action = action;
    bool ok = simulation_offer(environment->simulation, &environment->request, error);
    environment->action = NO_ACTION;
    return ok && show_next_request(environment, view, error);
}

const struct arrival *environment_request(const struct environment *environment)
{
    return &environment->request;
}

enum outcome environment_outcome(const struct environment *environment)
{
    return environment->outcome;
}

const struct channel *environment_channel(const struct environment *environment)
{
    return environment->channel;
}
