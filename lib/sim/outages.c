#include "outages.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"

static double failure_rate(const struct outages *outages)
{
    return outages->up / outages->model->mean_up;
}

static double event_rate(const struct outages *outages)
{
    return failure_rate(outages) +
           (outages->network->link_count - outages->up) / outages->model->mean_down;
}

static void draw_time(struct outages *outages)
{
    outages->next_time -= log(random_unit(&outages->random)) / event_rate(outages);
}

void outages_start(struct outages *outages, const struct traffic_model *model,
                   const struct network *network, uint64_t seed, uint64_t run)
{
    *outages = (struct outages){model, network, traffic_stream(seed, run, STREAM_OUTAGES),
                                .up = network->link_count};
    if (model->mean_up == 0 || !network->link_count) {
        outages->next_time = HUGE_VAL;
        return;
    }
    outages->links = xcalloc(network->link_count, sizeof *outages->links);
    for (uint32_t link = 0; link < network->link_count; link++)
        outages->links[link] = link;
    draw_time(outages);
}

void outages_free(struct outages *outages)
{
    free(outages->links);
}

void outages_next(struct outages *outages, struct arrival *event)
{
    uint32_t up = outages->up, *links = outages->links;
    bool fails = random_unit(&outages->random) * event_rate(outages) < failure_rate(outages);
    uint32_t chosen = fails
                          ? random_below(&outages->random, up)
                          : up + random_below(&outages->random, outages->network->link_count - up);
    uint32_t border = fails ? --outages->up : outages->up++, link = links[chosen];
    links[chosen] = links[border];
    links[border] = link;
    *event = (struct arrival){outages->next_time, .kind = fails ? ARRIVAL_DOWN : ARRIVAL_UP,
                              .fault = {FAULT_LINK, outages->network->links[link].name}};
    draw_time(outages);
}
