#include "traffic.h"

#include <math.h>
#include <stdlib.h>

void traffic_model_weigh(struct traffic_model *model, struct demand *demands, size_t count)
{
    for (size_t i = 1; i < count; i++)
        demands[i].gbps += demands[i - 1].gbps;
    model->pairs = demands;
    model->pair_count = count;
}

void traffic_model_free(struct traffic_model *model)
{
    free(model->pairs);
}

struct random traffic_stream(uint64_t seed, uint64_t run, enum traffic_stream stream)
{
    /* Inverted, so that traffic shares no stream with an engine of the same seed. */
    return random_stream(random_stream(~seed, run).state, stream);
}

void traffic_start(struct traffic *traffic, const struct traffic_model *model, uint64_t seed,
                   uint64_t run)
{
    *traffic = (struct traffic){
        .model = model,
        .gaps = traffic_stream(seed, run, STREAM_GAPS),
        .pairs = traffic_stream(seed, run, STREAM_PAIRS),
        .rates = traffic_stream(seed, run, STREAM_RATES),
        .holdings = traffic_stream(seed, run, STREAM_HOLDINGS),
        .priorities = traffic_stream(seed, run, STREAM_PRIORITIES),
    };
}

static double draw_exponential(struct random *random)
{
    return -log(random_unit(random));
}

/* In mean holding times. */
static double draw_holding(struct random *random, enum holding kind)
{
    if (kind == HOLDING_INFINITE)
        return INFINITY;
    double holding = draw_exponential(random);
    while (kind == HOLDING_TRUNCATED && holding >= 2)
        holding = draw_exponential(random);
    return holding;
}

static double draw_rate(struct random *random, const struct traffic_mix *mix)
{
    if (mix->rate_count)
        return mix->rates_gbps[random_below(random, mix->rate_count)];
    return mix->least_gbps + random_below(random, mix->most_gbps - mix->least_gbps + 1);
}

static void draw_weighted_pair(struct traffic *traffic, struct demand *demand)
{
    const struct demand *pairs = traffic->model->pairs;
    size_t low = 0, high = traffic->model->pair_count - 1;
    double drawn = random_unit(&traffic->pairs) * pairs[high].gbps;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (pairs[middle].gbps < drawn)
            low = middle + 1;
        else
            high = middle;
    }
    demand->source = pairs[low].source;
    demand->destination = pairs[low].destination;
}

static void draw_pair(struct traffic *traffic, struct demand *demand)
{
    uint32_t nodes = traffic->model->node_count;
    demand->source = random_below(&traffic->pairs, nodes);
    demand->destination = random_below(&traffic->pairs, nodes - 1);
    demand->destination += demand->destination >= demand->source;
}

void traffic_next(struct traffic *traffic, struct arrival *arrival)
{
    const struct traffic_model *model = traffic->model;
    traffic->time += draw_exponential(&traffic->gaps) * model->mean_holding / model->load;
    arrival->kind = ARRIVAL_REQUEST;
    arrival->time = traffic->time;
    arrival->protect = model->protect;
    arrival->priority = 0;
    if (model->priority_count)
        arrival->priority =
            model->priorities[random_below(&traffic->priorities, model->priority_count)];
    arrival->holding = draw_holding(&traffic->holdings, model->mix.holding) * model->mean_holding;
    arrival->demand = (struct demand){
        .gbps = draw_rate(&traffic->rates, &model->mix),
        .bidirectional = model->mix.bidirectional,
    };
    if (model->pair_count)
        draw_weighted_pair(traffic, &arrival->demand);
    else
        draw_pair(traffic, &arrival->demand);
}
