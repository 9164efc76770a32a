#include "capacity_loss.h"

#include "processor.h"
#include "reachability.h"

static const double SCARCITY_OFFSET = 3;

/* The ways to place a typical request on one watched route. */
struct room {
    uint32_t width, ways;
    uint32_t *before;  /* by word of `starts`: the ways in the words before it */
    uint64_t starts[]; /* a row, and one empty word */
};

struct capacity_loss capacity_loss_begin(struct lp_host *host, const struct lp_request *request,
                                         const struct watch *watch)
{
    return (struct capacity_loss){host, request, watch,
                                  host->scratch(host, watch->count + 1, sizeof(void *))};
}

FASTER_WITH("popcnt")
static struct room *find_room(struct lp_host *host, const struct watched *route)
{
    uint32_t words = host->network->cores * host->network->mask_words;
    if (!host->spend(host, (uint64_t)(route->fibre_count + 2) * (1 + words / 4)))
        return NULL;
    struct room *room =
        host->scratch(host, 1, sizeof *room + (words + 1) * (sizeof(uint64_t) + sizeof(uint32_t)));
    room->width = (3 * route->widest + 2) / 4;
    room->before = (uint32_t *)&room->starts[words + 1];
    watch_find_free(route, host->network, room->starts);
    row_find_starts(host->network, room->starts, room->width, room->starts);
    for (uint32_t word = 0; word < words; word++)
        room->before[word + 1] = room->ways += (uint32_t)__builtin_popcountll(room->starts[word]);
    return room;
}

static inline uint32_t ways_below(const struct room *room, uint32_t bit)
{
    uint64_t below = room->starts[bit / 64] & ~(UINT64_MAX << bit % 64);
    return room->before[bit / 64] + (uint32_t)__builtin_popcountll(below);
}

FASTER_WITH("popcnt")
static double weigh(struct capacity_loss *loss, const uint64_t *crossing,
                    const struct lp_placement *placement, double limit)
{
    const struct watch *watch = loss->watch;
    uint32_t band = placement->core * loss->host->network->mask_words * 64;
    uint32_t first = placement->first_slot, end = first + loss->request->width[placement->format];
    double sum = 0;
    for (uint32_t word = 0; 64 * word < watch->count && sum <= limit; word++) {
        for (uint64_t bits = crossing[word]; bits && sum <= limit; bits &= bits - 1) {
            uint32_t i = 64 * word + (uint32_t)__builtin_ctzll(bits);
            if (!loss->rooms[i])
                loss->rooms[i] = find_room(loss->host, &watch->routes[i]);
            const struct room *room = loss->rooms[i];
            if (!room)
                return sum;
            uint32_t lowest = first >= room->width ? first + 1 - room->width : 0;
            double lost = ways_below(room, band + end) - ways_below(room, band + lowest);
            double before = room->ways + SCARCITY_OFFSET;
            sum += watch->weights[i] * lost / (before * (before - lost));
        }
    }
    return sum;
}

double capacity_loss_of(struct capacity_loss *loss, const struct lp_placement *placement,
                        double limit)
{
    double total = loss->watch->total_weight;
    uint64_t crossing[WATCH_WORDS];
    watch_find_crossing(loss->watch, &placement->route, loss->request->bidirectional, crossing);
    return total > 0 ? weigh(loss, crossing, placement, limit * total) / total : 0;
}
