#include "faults.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"

const char *const fault_kind_names[] = {
    [FAULT_LINK] = "link",
    [FAULT_NODE] = "node",
    [FAULT_RISK_GROUP] = "risk group",
    [FAULT_DARK_LINK] = "dark link",
    NULL,
};

bool fault_resolve(struct fault *fault, const struct network *network, struct error *error)
{
    if (fault->kind == FAULT_RISK_GROUP) {
        for (const struct link *link = network->links; link < network->links + network->link_count;
             link++) {
            const char *group = link->removed ? NULL : link_risk_group(link, fault->name);
            if (group) {
                fault->name = group;
                return true;
            }
        }
        return fail(error, ERROR_INVALID, "no link of %s is in a risk group \"%.300s\"",
                    network->name, fault->name);
    }
    bool of_link = fault_is_of_link(fault);
    uint32_t index = (of_link ? network_find_link : network_find_node)(network, fault->name, error);
    if (index != NO_INDEX)
        fault->name = of_link ? network->links[index].name : network->nodes[index].name;
    return index != NO_INDEX;
}

void fault_mark(const struct fault *fault, const struct network *network, bool *marks)
{
    if (fault_is_of_link(fault)) {
        uint32_t link = network_find_link(network, fault->name, NULL);
        if (link != NO_INDEX)
            marks[link] = true;
        return;
    }
    uint32_t node = network_find_node(network, fault->name, NULL);
    for (uint32_t i = 0; i < network->link_count; i++) {
        const struct link *link = &network->links[i];
        marks[i] |= fault->kind == FAULT_NODE ? link->ends[0] == node || link->ends[1] == node
                                              : link_risk_group(link, fault->name) != NULL;
    }
}

void fault_mark_shared(const struct lp_route *route, const struct network *network, bool *marks)
{
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        const struct link *link = &network->links[lp_link_of(route->fibres[hop])];
        marks[lp_link_of(route->fibres[hop])] = true;
        for (size_t i = 0; i < link->risk_group_count; i++)
            fault_mark(&(struct fault){FAULT_RISK_GROUP, link->risk_groups[i]}, network, marks);
    }
}

static size_t position(const struct faults *faults, const struct fault *fault)
{
    size_t at = 0;
    while (at < faults->count && (faults->items[at].kind != fault->kind ||
                                  strcmp(faults->items[at].name, fault->name) != 0))
        at++;
    return at;
}

bool faults_have(const struct faults *faults, const struct fault *fault)
{
    return position(faults, fault) < faults->count;
}

/* The list is sorted, so that it does not depend on the order of events. */
static bool precedes(const struct fault *a, const struct fault *b)
{
    return a->kind != b->kind ? a->kind < b->kind : strcmp(a->name, b->name) < 0;
}

void faults_set(struct faults *faults, const struct fault *fault, bool down)
{
    size_t at = position(faults, fault);
    if (down && at == faults->count) {
        RESERVE(faults->items, faults->capacity, faults->count + 1);
        for (faults->count++; at && precedes(fault, &faults->items[at - 1]); at--)
            faults->items[at] = faults->items[at - 1];
        faults->items[at] = (struct fault){fault->kind, xstrdup(fault->name)};
    } else if (!down && at < faults->count) {
        free((char *)faults->items[at].name);
        memmove(&faults->items[at], &faults->items[at + 1], (--faults->count - at) * sizeof *fault);
    }
}

void faults_free(struct faults *faults)
{
    for (size_t i = 0; i < faults->count; i++)
        free((char *)faults->items[i].name);
    free(faults->items);
}

void faults_find_down(const struct faults *faults, const struct network *network, bool *down)
{
    memset(down, 0, network->link_count * sizeof *down);
    for (size_t i = 0; i < faults->count; i++)
        fault_mark(&faults->items[i], network, down);
}
