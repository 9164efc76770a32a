#include "unservable.h"

#include <math.h>

static struct interval range_of_rates(const struct traffic_mix *mix)
{
    if (!mix->rate_count)
        return (struct interval){mix->least_gbps, mix->most_gbps};
    struct interval rates = {HUGE_VAL, 0};
    for (uint32_t i = 0; i < mix->rate_count; i++)
        rates = (struct interval){fmin(rates.low, mix->rates_gbps[i]),
                                  fmax(rates.high, mix->rates_gbps[i])};
    return rates;
}

static struct demand nth_pair(const struct traffic_model *model, uint64_t index)
{
    struct demand pair = {0};
    if (model->pair_count) {
        pair = model->pairs[index];
    } else {
        pair.source = (uint32_t)(index / (model->node_count - 1));
        pair.destination = (uint32_t)(index % (model->node_count - 1));
        pair.destination += pair.destination >= pair.source;
    }
    pair.bidirectional = model->mix.bidirectional;
    return pair;
}

static bool try_rate(struct engine *engine, struct path_request *request, double gbps,
                     enum outcome *outcome, struct error *error)
{
    struct decision decision = {0};
    request->demand.gbps = gbps;
    bool ok = engine_decide_request(engine, request, &decision, error);
    engine_discard_all(engine, decision.channel);
    engine_discard_all(engine, decision.backup);
    *outcome = decision.outcome;
    return ok;
}

static bool try_pair(struct engine *engine, struct path_request *request, struct interval rates,
                     struct unservable *found, struct error *error)
{
    enum outcome highest, lowest;
    if (!try_rate(engine, request, rates.high, &highest, error))
        return false;
    if (highest == OUTCOME_ACCEPTED || highest == OUTCOME_SEARCH_LIMIT)
        return true;
    if (!found->at_some_rate++) {
        found->example = request->demand;
        found->outcome = highest;
    }
    if (!try_rate(engine, request, rates.low, &lowest, error))
        return false;
    if (lowest != OUTCOME_ACCEPTED && lowest != OUTCOME_SEARCH_LIMIT && !found->at_any_rate++) {
        found->example = request->demand;
        found->outcome = lowest;
    }
    return true;
}

bool unservable_find(const struct sweep *sweep, struct unservable *found, struct error *error)
{
    const struct simulation_settings *settings = &sweep->settings;
    const struct traffic_model *model = &sweep->traffic;
    uint64_t pairs = model->pair_count ? model->pair_count
                                       : (uint64_t)model->node_count * (model->node_count - 1);
    *found = (struct unservable){
        pairs, .tried = pairs < UNSERVABLE_MOST_TRIED ? pairs : UNSERVABLE_MOST_TRIED};
    struct path_request request = {.algorithm = algorithm_create(settings->catalog, "auto", error),
                                   .protect = settings->protect,
                                   .regenerate = settings->regenerate,
                                   .dry_run = true};
    struct engine *engine =
        request.algorithm ? engine_create(settings->network, settings->profile, 0, error) : NULL;
    bool ok = engine != NULL;
    for (uint64_t i = 0; ok && i < found->tried; i++) {
        request.demand = nth_pair(model, i * pairs / found->tried);
        ok = try_pair(engine, &request, range_of_rates(&model->mix), found, error);
    }
    algorithm_destroy(request.algorithm);
    engine_destroy(engine);
    return ok;
}
