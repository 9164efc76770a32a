/* Lightpaths and refusals as the command line shows them: as JSON, and as text. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "json_text.h"
#include "table.h"
#include "text.h"

/* The name of an enum's value in lower case, like "no_spectrum", or "unknown". */
struct enum_name {
    char text[32];
};
struct enum_name render_enum(const ProtobufCEnumDescriptor *type, int value);

json_t *render_strings_json(char *const *strings, size_t count);

/* These add their keys to `object`, and return it. */
json_t *render_lightpath_json(json_t *object, const Lightpath__Lightpath *lightpath);
json_t *render_path_json(json_t *object, const Lightpath__Channel *channel, bool regenerate);

/* The outcome of a setup, with "accepted" first. One of the two is NULL. */
json_t *render_decision_json(json_t *object, const Lightpath__Lightpath *lightpath,
                             const Lightpath__Blocked *blocked);

/* Like "Hamburg > Hannover > Leipzig", for the caller to free. */
char *render_route(const Lightpath__Channel *channel);

/* Adds the cells FORMAT, CORE, SLOTS, KM and ROUTE of a lightpath that has a channel. */
void render_place(struct table *table, const Lightpath__Lightpath *lightpath);

/* Prints all about one lightpath. */
void render_lightpath(const Lightpath__Lightpath *lightpath);

/* The name of its mode, or else of its format. */
static inline char *render_format_name(const Lightpath__Channel *channel)
{
    return *channel->mode ? channel->mode : channel->modulation;
}

/* A channel without regenerators is its own one segment. */
static inline size_t render_segment_count(const Lightpath__Channel *channel)
{
    return channel->n_segments ? channel->n_segments : 1;
}

static inline const Lightpath__Channel *render_segment(const Lightpath__Channel *channel,
                                                       size_t index)
{
    return channel->n_segments ? channel->segments[index] : channel;
}

/* Appends the nodes at which it is regenerated. */
void render_regenerators(const Lightpath__Channel *channel, char *out, size_t size);
