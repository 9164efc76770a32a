/* Saying how two networks differ. */
#include "network_change.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "alloc.h"
#include "text.h"

struct detail {
    char text[1024];
};

void differences_add(struct differences *differences, struct difference difference)
{
    difference.name = arena_copy(differences->arena, difference.name, strlen(difference.name) + 1);
    difference.detail =
        arena_copy(differences->arena, difference.detail, strlen(difference.detail) + 1);
    RESERVE(differences->items, differences->capacity, differences->count + 1);
    differences->items[differences->count++] = difference;
}

static void begin_clause(struct detail *detail)
{
    if (*detail->text)
        text_append(detail->text, sizeof detail->text, "; ");
}

/* NaN stands for the profile's value. */
static void compare_value(struct detail *detail, const char *what, double old, double new)
{
    if (old == new || (isnan(old) && isnan(new)))
        return;
    char values[2][32] = {"the profile's", "the profile's"};
    if (!isnan(old))
        snprintf(values[0], sizeof values[0], "%.15g", old);
    if (!isnan(new))
        snprintf(values[1], sizeof values[1], "%.15g", new);
    begin_clause(detail);
    text_append(detail->text, sizeof detail->text, "%s from %s to %s", what, values[0], values[1]);
}

static double count_or_unset(uint32_t count)
{
    return count ? (double)count : (double)NAN;
}

static void compare_sections(struct detail *detail, const struct fibre *old,
                             const struct fibre *new)
{
    if (old->section_count <= 1 && new->section_count <= 1) {
        struct span_params was = fibre_section(old, 0).params, now = fibre_section(new, 0).params;
        for (int i = 0; i < SPAN_VALUES; i++)
            compare_value(detail, span_fields[i].name, was.values[i], now.values[i]);
        return;
    }
    struct fibre same_but_sections = *old;
    same_but_sections.section_count = new->section_count;
    same_but_sections.sections = new->sections;
    if (!fibre_same(old, &same_but_sections)) {
        begin_clause(detail);
        text_append(detail->text, sizeof detail->text, "other sections");
    }
}

static struct detail compare_fibre(const struct fibre *old, const struct fibre *new)
{
    struct detail detail = {""};
    compare_value(&detail, "km", old->length_m / 1000.0, new->length_m / 1000.0);
    compare_value(&detail, "slots", count_or_unset(old->slots), count_or_unset(new->slots));
    compare_value(&detail, "cores", count_or_unset(old->cores), count_or_unset(new->cores));
    compare_sections(&detail, old, new);
    if (!text_same(old->elements, new->elements)) {
        begin_clause(&detail);
        text_append(detail.text, sizeof detail.text, "other elements");
    }
    return detail;
}

static void list_groups_not_in(struct detail *detail, const char *verb, const struct link *link,
                               const struct link *other)
{
    for (size_t i = 0; i < link->risk_group_count; i++) {
        if (link_risk_group(other, link->risk_groups[i]))
            continue;
        begin_clause(detail);
        text_append(detail->text, sizeof detail->text, "%s the risk group %s", verb,
                    link->risk_groups[i]);
    }
}

static struct detail compare_link(const struct network *network, const struct link *old,
                                  const struct link *new)
{
    struct detail ways[] = {compare_fibre(&old->fibres[0], &new->fibres[0]),
                            compare_fibre(&old->fibres[1], &new->fibres[1])};
    bool alike = strcmp(ways[0].text, ways[1].text) == 0;
    struct detail detail = alike ? ways[0] : (struct detail){""};
    for (int way = 0; !alike && way < 2; way++) {
        if (!*ways[way].text)
            continue;
        begin_clause(&detail);
        text_append(detail.text, sizeof detail.text, "towards %s: %s",
                    network->nodes[new->ends[1 - way]].name, ways[way].text);
    }
    if (old->one_way != new->one_way) {
        begin_clause(&detail);
        text_append(detail.text, sizeof detail.text, "%s", new->one_way ? "one way" : "both ways");
    }
    if (!text_same(old->bands, new->bands)) {
        begin_clause(&detail);
        text_append(detail.text, sizeof detail.text, "bands from %s to %s",
                    old->bands ? old->bands : "all", new->bands ? new->bands : "all");
    }
    list_groups_not_in(&detail, "leaves", old, new);
    list_groups_not_in(&detail, "joins", new, old);
    return detail;
}

static void add_whole_link(struct differences *differences, const struct network *network,
                           uint32_t index, const char *change)
{
    const struct link *link = &network->links[index];
    struct detail detail = {""};
    text_append(detail.text, sizeof detail.text, "%s to %s, %.15g km",
                network->nodes[link->ends[0]].name, network->nodes[link->ends[1]].name,
                link->fibres[0].length_m / 1000.0);
    differences_add(differences, (struct difference){"link", link->name, change, detail.text});
}

static void compare_links(const struct network *old, const struct network *new,
                          struct differences *differences)
{
    for (uint32_t i = 0; i < old->link_count || i < new->link_count; i++) {
        bool was = network_has_link(old, i), is = network_has_link(new, i);
        if (was && is && !link_same(&old->links[i], &new->links[i])) {
            struct detail detail = compare_link(new, &old->links[i], &new->links[i]);
            differences_add(differences, (struct difference){"link", new->links[i].name, "changed",
                                                             detail.text});
        } else if (was && !is) {
            add_whole_link(differences, old, i, "removed");
        } else if (is && !was) {
            add_whole_link(differences, new, i, "added");
        }
    }
}

/* Documents have six decimals of a degree. */
static bool same_place(const struct node *a, const struct node *b)
{
    return a->located == b->located && fabs(a->latitude - b->latitude) < 1e-6 &&
           fabs(a->longitude - b->longitude) < 1e-6;
}

static double optional_or_unset(struct optional count)
{
    return count.given ? (double)count.value : (double)NAN;
}

static struct detail compare_node(const struct node *old, const struct node *new)
{
    struct detail detail = {""};
    if (!same_place(old, new) && new->located)
        text_append(detail.text, sizeof detail.text, "at %.15g, %.15g", new->latitude,
                    new->longitude);
    else if (!same_place(old, new))
        text_append(detail.text, sizeof detail.text, "no coordinates");
    compare_value(&detail, "transceivers", optional_or_unset(old->transceivers),
                  optional_or_unset(new->transceivers));
    compare_value(&detail, "regenerators", optional_or_unset(old->regenerators),
                  optional_or_unset(new->regenerators));
    if (!text_same(old->roadm, new->roadm)) {
        begin_clause(&detail);
        text_append(detail.text, sizeof detail.text, "another ROADM");
    }
    return detail;
}

static void compare_nodes(const struct network *old, const struct network *new,
                          struct differences *differences)
{
    for (uint32_t i = 0; i < old->node_count || i < new->node_count; i++) {
        bool was = network_has_node(old, i), is = network_has_node(new, i);
        if (was && is) {
            struct detail detail = compare_node(&old->nodes[i], &new->nodes[i]);
            if (*detail.text)
                differences_add(differences, (struct difference){"node", new->nodes[i].name,
                                                                 "changed", detail.text});
        } else if (was && !is) {
            differences_add(differences,
                            (struct difference){"node", old->nodes[i].name, "removed", ""});
        } else if (is && !was) {
            differences_add(differences,
                            (struct difference){"node", new->nodes[i].name, "added", ""});
        }
    }
}

/* Without an equipment file the amplifiers of a GNPy network were not kept, which may surprise. */
static void describe_equipment(const struct network *running, const struct network *aligned,
                               struct detail *detail)
{
    bool has_elements = false;
    for (uint32_t link = 0; link < aligned->link_count; link++)
        has_elements |= !aligned->links[link].removed && aligned->links[link].fibres[0].elements;
    const char *which = running->equipment ? "another" : "an";
    text_append(detail->text, sizeof detail->text, "%s equipment file",
                aligned->equipment ? which : "no");
    if (aligned->equipment && !has_elements)
        text_append(detail->text, sizeof detail->text,
                    ", by which all amplifiers are designed anew; to keep those of a GNPy network, "
                    "give its --network too");
}

void network_differences(const struct network *running, const struct network *aligned,
                         struct differences *differences)
{
    struct detail detail = {""};
    if (strcmp(running->name, aligned->name) != 0)
        text_append(detail.text, sizeof detail.text, "its name was %s", running->name);
    if (strcmp(running->description, aligned->description) != 0) {
        begin_clause(&detail);
        text_append(detail.text, sizeof detail.text, "another description");
    }
    if (!text_same(running->equipment, aligned->equipment)) {
        begin_clause(&detail);
        describe_equipment(running, aligned, &detail);
    }
    if (*detail.text)
        differences_add(differences,
                        (struct difference){"network", aligned->name, "changed", detail.text});
    compare_nodes(running, aligned, differences);
    compare_links(running, aligned, differences);
}
