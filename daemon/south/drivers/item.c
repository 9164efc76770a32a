#include "item.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "text.h"

static const char LABEL_PREFIX[] = "lightpath-";

struct item *items_add(struct items *list, const struct item *item)
{
    RESERVE(list->items, list->capacity, list->count + 1);
    struct item *added = &list->items[list->count++];
    *added = *item;
    added->key = xstrdup(item->key);
    return added;
}

void items_clear(struct items *list)
{
    FOR_EACH_ITEM (item, list)
        free(item->key);
    free(list->items);
    *list = (struct items){0};
}

struct item *items_find(const struct items *list, const struct item *item)
{
    FOR_EACH_ITEM (each, list) {
        if (item_same(each, item))
            return each;
    }
    return NULL;
}

bool item_satisfies(const struct item *present, const struct item *wanted)
{
    const struct item_settings *is = &present->settings, *should = &wanted->settings;
    return is->enabled == should->enabled && is->power_centi_dbm == should->power_centi_dbm &&
           (!should->operational_mode || is->operational_mode == should->operational_mode);
}

static bool share_group(const struct port *a, const struct port *b)
{
    return a && b && a->group && text_same(a->group, b->group);
}

bool item_collides(const struct item *a, const struct item *b)
{
    if (a->kind == ITEM_TUNING) /* a lightpath's own is simply tuned anew */
        return a->from == b->from && a->owner != b->owner;
    if (a->low_mhz >= b->high_mhz || b->low_mhz >= a->high_mhz)
        return false;
    return (a->from && a->from == b->from) || (a->to && a->to == b->to) ||
           share_group(a->from, b->from) || share_group(a->to, b->to);
}

static const char *port_name(const struct port *port)
{
    return port ? port->name : "an unlisted port";
}

void item_describe(const struct item *item, char *out, size_t size)
{
    static const char *const kinds[ITEM_KINDS] = {
        [ITEM_MEDIA_CHANNEL] = "media channel",
        [ITEM_NETWORK_CHANNEL] = "network media channel",
        [ITEM_CONNECTION] = "connection",
        [ITEM_TUNING] = "signal",
    };
    text_append(out, size, "%s %s", kinds[item->kind], port_name(item->from));
    if (item->kind == ITEM_CONNECTION)
        text_append(out, size, " > %s", port_name(item->to));
    text_append(out, size, " at %.9g", item->low_mhz / 1e6);
    if (item->kind != ITEM_TUNING)
        text_append(out, size, " to %.9g", item->high_mhz / 1e6);
    text_append(out, size, " THz");
}

struct item_label item_label(uint64_t owner, const char *signature)
{
    struct item_label label;
    snprintf(label.text, sizeof label.text, "%s%" PRIu64 "@%s", LABEL_PREFIX, owner, signature);
    return label;
}

uint64_t item_owner(const char *label, const char *signature)
{
    if (!label || !text_starts_with(label, LABEL_PREFIX))
        return 0;
    uint64_t owner = strtoull(label + strlen(LABEL_PREFIX), NULL, 10);
    return text_same(label, item_label(owner, signature).text) ? owner : 0;
}
