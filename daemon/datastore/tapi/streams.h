/* The streams of notifications, for any protocol. This lies above TAPI, since one of them is
 * TAPI's. */
#pragma once

#include <event2/buffer.h>

#include "datastore.h"
#include "feed.h"
#include "library.h"

/* The one with this name, or NULL. */
const struct stream *streams_find(const char *name);

/* Sets where a feed starts and stops, from two times in RFC 3339, each of which may be NULL. */
bool streams_read_times(struct feed_settings *wish, const char *start, const char *stop,
                        struct error *error);

/* Returns the content of the event's notification, and sets its `*name`; or NULL if it has none. */
json_t *streams_describe(const struct datastore *datastore, const struct stream *stream,
                         const Lightpath__Event *event, const char **name);

/* Writes a notification on one line, and releases `content`. */
void streams_write(const struct datastore *datastore, int64_t time_ms, const char *name,
                   json_t *content, bool xml, struct evbuffer *out);
