/* Adding and removing nodes, links and reservations. */
#include "control_private.h"

#include <stdlib.h>

enum {
    MOST_RESERVATIONS = 100000
};

static bool add_range_change(struct control *control, enum change_kind kind,
                             const struct reservation *range, struct error *error)
{
    char detail[64] = "";
    text_append(detail, sizeof detail, "slots %u to %u", range->first_slot,
                range->first_slot + range->slots - 1);
    if (range->core != NO_INDEX)
        text_append(detail, sizeof detail, " of core %u", range->core);
    struct change change = {kind, control->network->links[range->link].name, detail,
                            .reservation = range};
    return journal_add(control, &change, error);
}

bool control_reserve(struct control *control, const struct reservation *range, struct error *error)
{
    if (range->note && !text_check_name(range->note, "reservation", error))
        return false;
    if (control->range_count == MOST_RESERVATIONS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d reservations",
                    MOST_RESERVATIONS);
    return held_try_range(control, range, error) &&
           add_range_change(control, CHANGE_RESERVED, range, error);
}

bool control_unreserve(struct control *control, const struct reservation *range,
                       struct error *error)
{
    const struct reservation *held = held_find_range(control, range);
    if (!held)
        return fail(error, ERROR_NOT_FOUND, "link \"%s\" has no reservation from slot %u on %s",
                    control->network->links[range->link].name, range->first_slot,
                    range->core == NO_INDEX ? "every core" : "that core alone");
    return add_range_change(control, CHANGE_UNRESERVED, held, error);
}

bool control_add_node(struct control *control, const struct node *node, struct error *error)
{
    struct change change = {CHANGE_NODE_ADDED, node->name,
                            .index = network_next_node(control->network), .node = node};
    return journal_add(control, &change, error);
}

/* The link is first put in the form that the network keeps, so that its record is just like it. */
uint32_t control_add_link(struct control *control, const struct link *link, struct error *error)
{
    struct link settled;
    if (!network_settle_link(control->network, link, &settled, error))
        return NO_INDEX;
    struct change change = {CHANGE_LINK_ADDED, settled.name,
                            .index = network_next_link(control->network), .link = &settled};
    bool added = journal_add(control, &change, error);
    link_free(&settled);
    return added ? change.index : NO_INDEX;
}

static void remove_unused_link(struct control *control, uint32_t index)
{
    const struct link *link = &control->network->links[index];
    failures_declare(control, &(struct fault){FAULT_LINK, link->name}, false);
    failures_declare(control, &(struct fault){FAULT_DARK_LINK, link->name}, false);
    journal_add(control,
                &(struct change){CHANGE_LINK_REMOVED, link->name, .index = index, .link = link},
                NULL);
}

/* Removes the links that `part` covers. On failure the caller must undo. */
static bool remove_links(struct control *control, const struct fault *part, struct removal *removal,
                         struct error *error)
{
    const struct network *network = control->network;
    bool *links = xcalloc(network->link_count, sizeof *links);
    fault_mark(part, network, links);
    removal->moved = removal->unprotected = 0;
    bool clear = removal->drain ? drain_links(control, links, removal, error)
                                : state_check_unused(control, links, error);
    for (size_t i = control->range_count; clear && i--;) {
        if (links[control->ranges[i]->range.link])
            add_range_change(control, CHANGE_UNRESERVED, &control->ranges[i]->range, NULL);
    }
    for (uint32_t link = 0; clear && link < network->link_count; link++) {
        if (links[link] && !network->links[link].removed)
            remove_unused_link(control, link);
    }
    free(links);
    return clear;
}

bool control_remove_link(struct control *control, uint32_t link, struct removal *removal,
                         struct error *error)
{
    struct savepoint before = control_save(control);
    if (remove_links(control, &(struct fault){FAULT_LINK, control->network->links[link].name},
                     removal, error))
        return true;
    control_undo(control, &before);
    return false;
}

bool control_remove_node(struct control *control, uint32_t node, struct removal *removal,
                         struct error *error)
{
    if (!state_check_node_unused(control, node, error))
        return false;
    const struct node *leaving = &control->network->nodes[node];
    struct fault part = {FAULT_NODE, leaving->name};
    struct savepoint before = control_save(control);
    failures_declare(control, &part, false);
    if (!remove_links(control, &part, removal, error)) {
        control_undo(control, &before);
        return false;
    }
    struct change change = {CHANGE_NODE_REMOVED, leaving->name, .index = node, .node = leaving};
    return journal_add(control, &change, error);
}
