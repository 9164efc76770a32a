#include "store_paths.h"

#include <ctype.h>
#include <jansson.h>
#include <stdlib.h>

#include "alloc.h"

enum path_column {
    ROUTE,
    MODULATION,
    CORE,
    FIRST_SLOT,
    SLOTS,
    SEGMENTS,
};

static struct channel *make_channel(struct arena *arena, size_t room)
{
    struct channel *channel = arena_alloc(arena, sizeof *channel + room * sizeof *channel->fibres);
    *channel = (struct channel){0};
    return channel;
}

/* Returns a channel that has only its route. */
static struct channel *parse_route(const char *text, struct arena *arena, struct error *error)
{
    struct channel *channel = make_channel(arena, strlen(text) / 2);
    const char *at = text;
    for (char opening = '['; *at == opening && isdigit((unsigned char)at[1]); opening = ',') {
        char *end;
        unsigned long fibre = strtoul(at + 1, &end, 10);
        channel->fibres[channel->hops++] = fibre < NO_INDEX ? (uint32_t)fibre : NO_INDEX;
        at = end;
    }
    if (channel->hops && strcmp(at, "]") == 0)
        return channel;
    error_set(error, ERROR_STORAGE, "the route \"%.60s\" is not a list of fibres", text);
    return NULL;
}

/* Takes the segment's fibres from the start of `rest`. */
static struct channel *read_segment(json_t *json, const struct profile *profile,
                                    struct lp_route *rest, struct arena *arena, struct error *error)
{
    int hops, core, first_slot, slots, shifted;
    const char *format;
    if (json_unpack(json, "{si ss si si si sb}", "hops", &hops, "modulation", &format, "core",
                    &core, "first_slot", &first_slot, "slots", &slots, "shifted", &shifted) != 0 ||
        hops < 1 || (uint32_t)hops > rest->hops || core < 0 || first_slot < 0 || slots < 0) {
        error_set(error, ERROR_STORAGE, "one of its segments is damaged");
        return NULL;
    }
    struct channel *segment = make_channel(arena, (size_t)hops);
    segment->hops = (uint32_t)hops;
    segment->core = (uint32_t)core;
    segment->first_slot = (uint32_t)first_slot;
    segment->slots = (uint32_t)slots;
    segment->shifted = shifted;
    memcpy(segment->fibres, rest->fibres, segment->hops * sizeof *rest->fibres);
    *rest = (struct lp_route){rest->fibres + hops, rest->hops - segment->hops};
    return profile_find_format(profile, format, &segment->format, error) ? segment : NULL;
}

static bool read_segments(const char *text, const struct profile *profile, struct lp_route route,
                          struct arena *arena, struct path *path, struct error *error)
{
    json_t *list = json_loads(text, 0, NULL);
    struct channel **end = &path->first;
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        *end = read_segment(json_array_get(list, i), profile, &route, arena, error);
        ok = *end != NULL;
        if (ok)
            end = &(*end)->next;
    }
    json_decref(list);
    return ok && (!route.hops || fail(error, ERROR_STORAGE, "its segments do not cover its route"));
}

bool store_read_path(sqlite3_stmt *row, int first, const struct profile *profile,
                     struct arena *arena, struct path *path, struct error *error)
{
    if (sqlite3_column_type(row, first + ROUTE) == SQLITE_NULL)
        return true;
    struct channel *channel = parse_route(sql_text(row, first + ROUTE), arena, error);
    if (!channel)
        return false;
    if (sqlite3_column_type(row, first + SEGMENTS) != SQLITE_NULL)
        return read_segments(sql_text(row, first + SEGMENTS), profile, channel_route(channel),
                             arena, path, error);
    channel->core = sql_index(row, first + CORE);
    channel->first_slot = sql_index(row, first + FIRST_SLOT);
    channel->slots = sql_index(row, first + SLOTS);
    path->first = channel;
    return profile_find_format(profile, sql_text(row, first + MODULATION), &channel->format, error);
}

static void bind_route(sqlite3_stmt *row, int parameter, struct path path, struct bytes *room)
{
    char *start = (char *)bytes_room(room, path_hops(path) * sizeof "4294967295" + 2), *at = start;
    FOR_EACH_SEGMENT (segment, path) {
        for (uint32_t hop = 0; hop < segment->hops; hop++) {
            *at = at == start ? '[' : ',';
            at = sql_put_number(at + 1, segment->fibres[hop]);
        }
    }
    *at++ = ']';
    sqlite3_bind_text(row, parameter, start, (int)(at - start), SQLITE_STATIC);
}

static void bind_segments(sqlite3_stmt *row, int parameter, const struct profile *profile,
                          struct path path)
{
    json_t *list = must(json_array());
    FOR_EACH_SEGMENT (segment, path)
        json_array_append_new(list,
                              json_pack("{si ss si si si sb}", "hops", segment->hops, "modulation",
                                        profile->formats[segment->format].name, "core",
                                        segment->core, "first_slot", segment->first_slot, "slots",
                                        segment->slots, "shifted", segment->shifted));
    sqlite3_bind_text(row, parameter, must(json_dumps(list, JSON_COMPACT)), -1, free);
    json_decref(list);
}

void store_bind_path(sqlite3_stmt *row, int first, const struct profile *profile, struct path path,
                     struct bytes *room)
{
    const struct channel *channel = path.first;
    if (!channel)
        return;
    bind_route(row, first + ROUTE, path, room);
    sql_bind_text(row, first + MODULATION, profile->formats[channel->format].name);
    sqlite3_bind_int64(row, first + CORE, channel->core);
    sqlite3_bind_int64(row, first + FIRST_SLOT, channel->first_slot);
    sqlite3_bind_int64(row, first + SLOTS, channel->slots);
    if (channel->next || channel->shifted)
        bind_segments(row, first + SEGMENTS, profile, path);
}
