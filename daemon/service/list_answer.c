/* Listing lightpaths, a page at a time. */
#include "service_private.h"

enum {
    PAGE_DEFAULT_LIGHTPATHS = 1000,
    PAGE_MAX_LIGHTPATHS = 10000,
    PAGE_MAX_HOPS = 100000,
};

struct filter {
    const Lightpath__List *list;
    uint32_t node, source, destination; /* each may be NO_INDEX */
    const bool *at_node, *links;        /* by link; each may be NULL */
};

static const bool *mark_part(const struct call *call, struct fault part, struct error *error)
{
    const struct network *network = call_network(call);
    if (!fault_resolve(&part, network, error))
        return NULL;
    size_t size = network->link_count * sizeof(bool);
    bool *marks = memset(arena_alloc(call->arena, size), 0, size);
    fault_mark(&part, network, marks);
    return marks;
}

static bool read_end(const struct call *call, const char *name, uint32_t *node, struct error *error)
{
    *node = *name ? network_find_node(call_network(call), name, error) : NO_INDEX;
    return !*name || *node != NO_INDEX;
}

static bool read_filter(const struct call *call, struct filter *filter, struct error *error)
{
    const Lightpath__List *list = call->request->list;
    *filter =
        (struct filter){list, .node = network_find_node(call_network(call), list->node, NULL)};
    if (!protobuf_c_enum_descriptor_get_value(&lightpath__lightpath__state__descriptor,
                                              (int)list->state))
        return fail(error, ERROR_INVALID, "there is no state %d", (int)list->state) ||
               fail_field(error, "state");
    if (!protobuf_c_enum_descriptor_get_value(&lightpath__deployment__descriptor,
                                              (int)list->deployment))
        return fail(error, ERROR_INVALID, "there is no deployment %d", (int)list->deployment) ||
               fail_field(error, "deployment");
    if (!read_end(call, list->source, &filter->source, error))
        return fail_field(error, "source");
    if (!read_end(call, list->destination, &filter->destination, error))
        return fail_field(error, "destination");
    if (*list->node) {
        filter->at_node = mark_part(call, (struct fault){FAULT_NODE, list->node}, error);
        if (!filter->at_node)
            return fail_field(error, "node");
    }
    if (*list->link)
        filter->links = mark_part(call, (struct fault){FAULT_LINK, list->link}, error);
    return !*list->link || filter->links || fail_field(error, "link");
}

static bool takes_any(const struct lightpath *lightpath, const bool *links)
{
    return path_find_marked(lightpath->working, links) != NO_INDEX ||
           path_find_marked(lightpath->backup, links) != NO_INDEX;
}

static bool has_intent(const struct filter *filter, const struct intent *intent)
{
    const Lightpath__List *list = filter->list;
    return (!*list->source || intent->demand.source == filter->source) &&
           (!*list->destination || intent->demand.destination == filter->destination) &&
           (!*list->name_prefix ||
            (intent->name && text_starts_with(intent->name, list->name_prefix))) &&
           (!*list->origin || text_same(intent->origin, list->origin)) &&
           (!*list->creator || text_same(intent->creator, list->creator));
}

static bool passes(const struct filter *filter, const struct lightpath *lightpath)
{
    const struct demand *demand = &lightpath->intent.demand;
    bool ends = demand->source == filter->node || demand->destination == filter->node;
    if (filter->at_node && !ends && !takes_any(lightpath, filter->at_node))
        return false;
    if (filter->links && !takes_any(lightpath, filter->links))
        return false;
    if (filter->list->state && filter->list->state != describe_state(lightpath->state))
        return false;
    if (filter->list->deployment && (int)filter->list->deployment != (int)lightpath->deployment)
        return false;
    return has_intent(filter, &lightpath->intent) &&
           (!filter->list->unprotected || lightpath_is_unprotected(lightpath));
}

bool answer_list(struct call *call, struct error *error)
{
    const Lightpath__List *list = call->request->list;
    struct filter filter;
    if (!read_filter(call, &filter, error))
        return false;
    size_t limit = list->limit ? list->limit : PAGE_DEFAULT_LIGHTPATHS, hops = 0;
    if (limit > PAGE_MAX_LIGHTPATHS)
        limit = PAGE_MAX_LIGHTPATHS;
    Lightpath__Page *page = message_create(call->arena, &lightpath__page__descriptor);
    page->lightpaths = message_array(call->arena, limit);
    page->sequence = control_sequence(call->control);

    uint64_t last_id = list->after_id;
    for (const struct lightpath *next = control_next(call->control, last_id); next;
         next = control_after(call->control, next)) {
        if (!passes(&filter, next))
            continue;
        if (page->n_lightpaths == limit || hops >= PAGE_MAX_HOPS) {
            page->next_after_id = last_id;
            break;
        }
        Lightpath__Lightpath *message =
            describe_lightpath(call->arena, control_engine(call->control), next);
        page->lightpaths[page->n_lightpaths++] = message;
        hops += describe_weight(message);
        last_id = next->id;
    }
    return call_reply(call, LIGHTPATH__REPLY__RESULT_PAGE, page);
}
