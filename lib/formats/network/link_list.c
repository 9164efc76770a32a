#include "link_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "log.h"
#include "notice.h"
#include "text.h"

bool link_list_add(struct link_list *list, const struct listed_link *item, struct error *error)
{
    if (list->count == 2 * (size_t)NETWORK_MAX_LINKS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d links", NETWORK_MAX_LINKS);
    RESERVE(list->items, list->capacity, list->count + 1);
    struct listed_link *added = &list->items[list->count++];
    *added = *item;
    added->link.name = xstrdup(item->link.name);
    added->link.bands = xstrdup(item->link.bands);
    added->link.fibres[0] = fibre_copy(&item->link.fibres[0]);
    added->risk_groups = xstrdup(item->risk_groups);
    return true;
}

void link_list_free(struct link_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].link.name);
        free(list->items[i].link.bands);
        fibre_free(&list->items[i].link.fibres[0]);
        free(list->items[i].risk_groups);
    }
    free(list->items);
}

/* Orders by pair of nodes; then, if `exact`, by what a mirror image must share. */
static int compare_kind(const struct link *a, const struct link *b, bool exact)
{
    const struct link *links[] = {a, b};
    uint32_t keys[2][5];
    for (int i = 0; i < 2; i++) {
        const struct link *link = links[i];
        bool rising = link->ends[0] < link->ends[1];
        uint32_t key[] = {link->ends[!rising], link->ends[rising], link->fibres[0].length_m,
                          link->fibres[0].slots, link->fibres[0].cores};
        memcpy(keys[i], key, sizeof key);
    }
    int order = memcmp(keys[0], keys[1], (exact ? 5 : 2) * sizeof keys[0][0]);
    return order ? order : strcmp(a->name ? a->name : "", b->name ? b->name : "");
}

static int compare_items(const void *left, const void *right, void *exact)
{
    const struct listed_link *a = *(struct listed_link *const *)left;
    const struct listed_link *b = *(struct listed_link *const *)right;
    int order = compare_kind(&a->link, &b->link, *(bool *)exact);
    if (!order && a->link.ends[0] != b->link.ends[0])
        order = a->link.ends[0] < b->link.ends[0] ? -1 : 1;
    if (!order) /* as in the file, so that the result does not depend on how qsort works */
        order = a < b ? -1 : 1;
    return order;
}

/* Joins items that are still single with single ones of their kind in the other direction. Returns
 * how many are left single. */
static size_t join_reverses(struct link_list *list, bool exact, bool named_only)
{
    struct listed_link **single = xcalloc(list->count, sizeof *single);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (!list->items[i].reverse && (!named_only || list->items[i].link.name))
            single[count++] = &list->items[i];
    }
    qsort_r(single, count, sizeof *single, compare_items, &exact);
    size_t left = count;
    for (size_t first = 0, end = 0; first < count; first = end) {
        size_t back = first; /* where the other direction starts */
        for (; end < count && !compare_kind(&single[first]->link, &single[end]->link, exact); end++)
            back += single[end]->link.ends[0] == single[first]->link.ends[0];
        for (size_t i = first, j = back; i < back && j < end; i++, j++, left -= 2) {
            single[i]->reverse = single[j];
            single[j]->reverse = single[i];
        }
    }
    free(single);
    return left;
}

static void part_all(struct link_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        list->items[i].reverse = NULL;
}

static bool has_unnamed_pair(const struct link_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].reverse && !list->items[i].link.name)
            return true;
    }
    return false;
}

static void describe(struct notice *notice, const struct listed_link *item,
                     const struct network *network)
{
    char lines[64] = "";
    if (item->line && item->reverse)
        snprintf(lines, sizeof lines, " (lines %zu and %zu)", item->line, item->reverse->line);
    else if (item->line)
        snprintf(lines, sizeof lines, " (line %zu)", item->line);
    notice_add(notice, "%s to %s%s", network->nodes[item->link.ends[0]].name,
               network->nodes[item->link.ends[1]].name, lines);
}

/* Names what breaks the rule in a file that lists most links in both directions. */
static void notice_slips(const struct link_list *list, const struct network *network,
                         const char *file)
{
    struct notice single = {0}, unequal = {0};
    for (const struct listed_link *item = list->items; item < list->items + list->count; item++) {
        if (item->link.name || item->link.one_way)
            continue;
        if (!item->reverse)
            describe(&single, item, network);
        else if (item < item->reverse && compare_kind(&item->link, &item->reverse->link, true))
            describe(&unequal, item, network);
    }
    notice_log(&single, file, "a link that is listed only once gets both fibres all the same");
    notice_log(&unequal, file, "the two directions of a link differ");
}

/* Leaves the pairs in a file that lists most links once as parallel links, except those that the
 * listing joins anyway. */
static void keep_parallel(struct link_list *list, enum link_listing listing,
                          const struct network *network, const char *file)
{
    struct notice parallel = {0};
    for (const struct listed_link *item = list->items; item < list->items + list->count; item++) {
        if (item->reverse && item < item->reverse && !item->link.name &&
            (listing == LISTING_UNDIRECTED ||
             compare_kind(&item->link, &item->reverse->link, true)))
            describe(&parallel, item, network);
    }
    notice_log(&parallel, file,
               "a link that is listed again in reverse is taken as a parallel link");
    part_all(list);
    if (listing == LISTING_UNKNOWN) {
        join_reverses(list, true, false);
        join_reverses(list, false, true);
    }
}

static void join(struct link_list *list, enum link_listing listing, const struct network *network,
                 const char *file)
{
    join_reverses(list, true, false);
    bool some_mirror = has_unnamed_pair(list);
    size_t single = join_reverses(list, false, false);
    if (listing == LISTING_DIRECTED)
        return;
    bool both_ways = some_mirror ? 2 * single < list->count : !single && listing == LISTING_UNKNOWN;
    if (both_ways)
        notice_slips(list, network, file);
    else
        keep_parallel(list, listing, network, file);
}

static bool add_risk_groups(struct network *network, char *groups, struct error *error)
{
    for (char *group; (group = strsep(&groups, ";|, "));) {
        if (*group && !network_add_risk_group(network, network->link_count - 1, group, error))
            return false;
    }
    return true;
}

static bool add_link(struct network *network, struct listed_link *item, enum link_listing listing,
                     struct error *error)
{
    struct link link = item->link;
    link.fibres[1] = (item->reverse ? item->reverse : item)->link.fibres[0];
    link.one_way = !item->reverse && (link.one_way || listing == LISTING_DIRECTED);
    if (item->reverse && !text_same(link.bands, item->reverse->link.bands))
        return fail(error, ERROR_INVALID, "the two directions of the link have different bands");
    return network_add_link(network, &link, error) != NO_INDEX &&
           add_risk_groups(network, item->risk_groups, error) &&
           (!item->reverse || add_risk_groups(network, item->reverse->risk_groups, error));
}

bool link_list_finish(struct link_list *list, enum link_listing listing, struct network *network,
                      const char *file, struct error *error)
{
    join(list, listing, network, file);
    size_t joined = 0;
    for (size_t i = 0; i < list->count; i++) {
        struct listed_link *item = &list->items[i];
        if (item->reverse && item->reverse < item)
            joined += !item->link.name;
        else if (!add_link(network, item, listing, error))
            return item->line ? fail_in(error, "%s:%zu", file, item->line)
                              : fail_in(error, "%s", file);
    }
    if (joined && listing != LISTING_DIRECTED)
        log_info("%s lists %zu link%s once in each direction; taking each pair as one link", file,
                 joined, joined == 1 ? "" : "s");
    return true;
}
