/* The least that a simulator must do for the DeepRMSA benchmark: first fit on the five shortest
 * routes, with 100 slots in two words. No plugins, no verification and no statistics.
 *
 * usage: bare_loop LOAD REQUESTS < FIBRES, with "from to km" on each line */
#include <math.h>

#include "measure.h"
#include "random.h"

enum {
    NODES = 16,
    FIBRES = 64,
    K = 5,
    SLOTS = 100,
    MOST_LIVE = 4096,
};

__extension__ typedef unsigned __int128 bits;

struct route {
    double km, gbps_per_slot;
    int hops;
    uint8_t fibres[NODES];
};

struct departure {
    double time;
    const struct route *route;
    bits slots;
};

static struct {
    int from, to;
    double km;
} fibres[FIBRES];
static int node_count, fibre_count, live;
static struct route routes[NODES][NODES][K + 1];
static bits taken[FIBRES];
static struct departure heap[MOST_LIVE];

static void rank(struct route *ranked, struct route route)
{
    route.gbps_per_slot = 12.5 * (1 + (route.km <= 2500) + (route.km <= 1250) + (route.km <= 625));
    int at = K;
    for (; at && (!ranked[at - 1].hops || ranked[at - 1].km > route.km); at--)
        ranked[at] = ranked[at - 1];
    ranked[at] = route;
}

static void explore(int source, int node, unsigned visited, const struct route *route)
{
    for (int fibre = 0; fibre < fibre_count; fibre++) {
        int to = fibres[fibre].to;
        if (fibres[fibre].from != node || visited >> to & 1)
            continue;
        struct route longer = *route;
        longer.fibres[longer.hops++] = (uint8_t)fibre;
        longer.km += fibres[fibre].km;
        rank(routes[source][to], longer);
        explore(source, to, visited | 1U << to, &longer);
    }
}

static void flip(const struct departure *lightpath)
{
    for (int hop = 0; hop < lightpath->route->hops; hop++)
        taken[lightpath->route->fibres[hop]] ^= lightpath->slots;
}

static void sift_up(int at, struct departure moved)
{
    for (; at && moved.time < heap[(at - 1) / 2].time; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = moved;
}

static void release_first(void)
{
    flip(&heap[0]);
    int at = 0;
    live--;
    for (int child = 1; child < live; at = child, child = 2 * at + 1) {
        child += heap[child + 1].time < heap[child].time;
        heap[at] = heap[child];
    }
    if (at < live)
        sift_up(at, heap[live]);
}

static bool place(const struct route *ranked, double gbps, double leaves)
{
    for (const struct route *route = ranked; route < ranked + K && route->hops; route++) {
        int width = (int)((gbps - 0.25) / route->gbps_per_slot) + 2; /* rounded up, and a guard */
        bits starts = ((bits)1 << SLOTS) - 1;
        for (int hop = 0; hop < route->hops; hop++)
            starts &= ~taken[route->fibres[hop]];
        for (int i = 1; i < width; i++)
            starts &= starts >> 1;
        if (starts) {
            struct departure lightpath = {leaves, route, (starts & -starts) * ((1U << width) - 1)};
            flip(&lightpath);
            sift_up(live++, lightpath);
            return true;
        }
    }
    return false;
}

static void read_network(void)
{
    char line[64];
    while (fibre_count < FIBRES && fgets(line, sizeof line, stdin)) {
        char *at = line;
        int from = fibres[fibre_count].from = (int)strtol(at, &at, 10);
        fibres[fibre_count].to = (int)strtol(at, &at, 10);
        fibres[fibre_count++].km = strtod(at, NULL);
        node_count = from >= node_count ? from + 1 : node_count;
    }
    need(node_count > 1 && node_count <= NODES, "the network must have 2 to 16 nodes");
    for (int node = 0; node < node_count; node++)
        explore(node, node, 1U << node, &(struct route){0});
}

int main(int argc, char **argv)
{
    need(argc == 3, "usage: bare_loop LOAD REQUESTS < FIBRES");
    double load = strtod(argv[1], NULL), now = 0;
    long requests = strtol(argv[2], NULL, 10), blocked = 0;
    read_network();
    struct random random = {1};
    double start = clock_seconds();
    for (long request = 0; request < requests; request++) {
        now -= log(random_unit(&random)) / load;
        while (live && heap[0].time <= now)
            release_first();
        double holding;
        do {
            holding = -log(random_unit(&random));
        } while (holding >= 2);
        uint32_t source = random_below(&random, (uint32_t)node_count);
        uint32_t other = random_below(&random, (uint32_t)node_count - 1);
        blocked += !place(routes[source][other + (other >= source)], 25 + random_below(&random, 76),
                          now + holding);
    }
    printf("{\"per_second\": %.0f, \"blocking\": %.5f}\n",
           (double)requests / (clock_seconds() - start), (double)blocked / (double)requests);
    return 0;
}
