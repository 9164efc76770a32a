#include "demand.h"

#include <math.h>
#include <string.h>

#include "text.h"

/* GNPy's users know a node by the names of its ROADM and its transceiver. */
static uint32_t find_end(const struct network *network, const char *name, struct error *error)
{
    uint32_t node = network_find_node(network, name, NULL);
    if (node == NO_INDEX && (text_starts_with(name, "roadm ") || text_starts_with(name, "trx ")))
        node = network_find_node(network, strchr(name, ' ') + 1, NULL);
    return node != NO_INDEX ? node : network_find_node(network, name, error);
}

bool demand_find_ends(struct demand *demand, const struct network *network, const char *source,
                      const char *destination, struct error *error)
{
    demand->source = find_end(network, source, error);
    if (demand->source == NO_INDEX)
        return fail_field(error, "source");
    demand->destination = find_end(network, destination, error);
    return demand->destination != NO_INDEX || fail_field(error, "destination");
}

static bool check_rate(double gbps, struct error *error)
{
    if (!isfinite(gbps))
        return fail(error, ERROR_INVALID, "the rate must be a finite number of Gb/s, not %g", gbps);
    if (gbps <= 0)
        return fail(error, ERROR_INVALID, "the rate must be above 0 Gb/s, not %.15g", gbps);
    if (gbps > MAX_GBPS)
        return fail(error, ERROR_LIMIT, "the rate %.15g Gb/s is above the limit of %d Gb/s", gbps,
                    MAX_GBPS);
    return true;
}

bool demand_check_rate(double gbps, struct error *error)
{
    return check_rate(gbps, error) || fail_field(error, "gbps");
}

bool demand_take_priority(double number, int32_t *priority, struct error *error)
{
    if (!(number == floor(number) && number >= INT32_MIN && number <= INT32_MAX))
        return fail(error, ERROR_INVALID,
                    "a priority must be a whole number from %d to %d, not %.15g", INT32_MIN,
                    INT32_MAX, number);
    *priority = (int32_t)number;
    return true;
}

bool demand_check(const struct demand *demand, const struct network *network, struct error *error)
{
    if (demand->source >= network->node_count || demand->destination >= network->node_count)
        return fail(error, ERROR_INVALID, "the source or the destination does not exist");
    if (demand->source == demand->destination)
        return fail(error, ERROR_INVALID,
                    "source and destination are both \"%s\"; a lightpath joins two different nodes",
                    network->nodes[demand->source].name) ||
               fail_field(error, "destination");
    return demand_check_rate(demand->gbps, error);
}
