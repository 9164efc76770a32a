#include "demand_list.h"

#include "alloc.h"

bool demand_list_add(struct demand_list *list, const struct network *network, struct demand demand,
                     struct error *error)
{
    if (demand.gbps == 0)
        return true;
    struct demand ends = {demand.source, demand.destination,
                          .gbps = demand.gbps > 1 ? 1 : demand.gbps};
    if (!demand_check(&ends, network, error))
        return false;
    if (list->count == DEMANDS_MAX)
        return fail(error, ERROR_LIMIT, "more than the limit of %d demands", DEMANDS_MAX);
    RESERVE(list->items, list->capacity, list->count + 1);
    list->items[list->count++] = demand;
    return true;
}
