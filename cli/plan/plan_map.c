/* The network of a plan as a map. */
#include "plan.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "html.h"

enum {
    SIZE = 600,  /* of the longer side */
    MARGIN = 70, /* for the names */
    THICKEST = 9,
};

struct place {
    double x, y;
};

/* They stand in a circle unless all have coordinates. */
static void locate_nodes(const struct network *network, struct place *places)
{
    bool all_located = true;
    double latitude = 0;
    for (uint32_t i = 0; i < network->node_count; i++) {
        all_located &= network->nodes[i].located || network->nodes[i].removed;
        latitude += network->nodes[i].latitude / network->node_count;
    }
    for (uint32_t i = 0; i < network->node_count; i++) {
        const struct node *node = &network->nodes[i];
        double angle = 2 * M_PI * i / network->node_count;
        places[i] = all_located ? (struct place){node->longitude * cos(latitude * M_PI / 180),
                                                 -node->latitude}
                                : (struct place){sin(angle), -cos(angle)};
    }
}

/* Scales the places into the drawing, and returns its size. */
static struct place fit(const struct network *network, struct place *places)
{
    struct place least = {HUGE_VAL, HUGE_VAL}, most = {-HUGE_VAL, -HUGE_VAL};
    for (uint32_t i = 0; i < network->node_count; i++) {
        if (network->nodes[i].removed)
            continue;
        least = (struct place){fmin(least.x, places[i].x), fmin(least.y, places[i].y)};
        most = (struct place){fmax(most.x, places[i].x), fmax(most.y, places[i].y)};
    }
    double scale = SIZE / fmax(fmax(most.x - least.x, most.y - least.y), 1e-9);
    for (uint32_t i = 0; i < network->node_count; i++)
        places[i] = (struct place){MARGIN + scale * (places[i].x - least.x),
                                   MARGIN / 2.0 + scale * (places[i].y - least.y)};
    return (struct place){2 * MARGIN + scale * (most.x - least.x),
                          MARGIN + scale * (most.y - least.y)};
}

/* By fibre. The caller frees it. */
static uint32_t *count_slots(const struct plan_job *job)
{
    uint32_t *slots = xcalloc(engine_view(job->engine)->fibre_count, sizeof *slots);
    for (size_t i = 0; i < job->demands.count; i++) {
        const struct channel *channel = job->plan->entries[i].channel;
        for (uint32_t hop = 0; channel && hop < channel->hops; hop++) {
            for (uint32_t back = 0; back <= channel->bidirectional; back++)
                slots[channel->fibres[hop] ^ back] += channel->slots + channel->guard_slots;
        }
    }
    return slots;
}

static void draw_links(const struct plan_job *job, const struct place *places, FILE *out)
{
    const struct network *network = job->scenario.network;
    uint32_t *slots = count_slots(job);
    double most = 1;
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++)
        most = fmax(most, slots[fibre]);
    for (size_t i = 0; i < network->link_count; i++) {
        const struct link *link = &network->links[i];
        if (link->removed)
            continue;
        struct place a = places[link->ends[0]], b = places[link->ends[1]];
        double taken = fmax(slots[2 * i], slots[2 * i + 1]);
        fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"%.1f\"><title>",
                a.x, a.y, b.x, b.y, taken > 0 ? "#56a0d3" : "#c4cad4",
                1 + (THICKEST - 1) * taken / most);
        html_text(out, "%s: %.0f slots", link->name, taken);
        fputs("</title></path>\n", out);
    }
    free(slots);
}

void plan_draw_map(const struct plan_job *job, FILE *out)
{
    const struct network *network = job->scenario.network;
    struct place *places = xcalloc(network->node_count, sizeof *places);
    locate_nodes(network, places);
    struct place size = fit(network, places);
    fprintf(out,
            "<svg viewBox=\"0 0 %.0f %.0f\" style=\"max-width:%.0fpx\" font-size=\"12\" "
            "text-anchor=\"middle\">\n",
            size.x, size.y, size.x);
    draw_links(job, places, out);
    for (uint32_t i = 0; i < network->node_count; i++) {
        if (network->nodes[i].removed)
            continue;
        fprintf(
            out,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"5\" fill=\"#1c2430\"/><text x=\"%.1f\" y=\"%.1f\" "
            "stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\">",
            places[i].x, places[i].y, places[i].x, places[i].y - 9);
        html_text(out, "%s", network->nodes[i].name);
        fputs("</text>\n", out);
    }
    fputs("</svg>\n", out);
    free(places);
}
