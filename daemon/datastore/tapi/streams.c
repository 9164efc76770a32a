#include "streams.h"

#include <math.h>

#include "clock.h"
#include "encode.h"
#include "quantity.h"
#include "tapi.h"

const struct stream *streams_find(const char *name)
{
    const struct stream *stream = library_streams;
    while (stream->name && !text_same(stream->name, name))
        stream++;
    return stream->name ? stream : NULL;
}

static bool read_time(const char *text, int64_t *time_ms, struct error *error)
{
    double whole, fraction;
    if (!quantity_parse_timestamp(text, &whole, &fraction))
        return fail(error, ERROR_INVALID, "\"%.100s\" is not a time like 2030-03-01T12:00:00Z",
                    text);
    *time_ms = llround((whole + fraction) * 1000);
    return true;
}

bool streams_read_times(struct feed_settings *wish, const char *start, const char *stop,
                        struct error *error)
{
    wish->after = control_sequence(service_control(wish->service));
    if (!start)
        return !stop || fail(error, ERROR_INVALID, "a stop time needs a start time");
    int64_t start_ms;
    if (!read_time(start, &start_ms, error) || (stop && !read_time(stop, &wish->stop_ms, error)))
        return false;
    if (start_ms > clock_unix_ms())
        return fail(error, ERROR_INVALID, "the start time is in the future");
    if (stop && (wish->stop_ms < start_ms || !wish->stop_ms))
        return fail(error, ERROR_INVALID, "the stop time must be after the start time");
    wish->replays = true;
    return committer_find_in_log(service_committer(wish->service), start_ms, &wish->after, error);
}

json_t *streams_describe(const struct datastore *datastore, const struct stream *stream,
                         const Lightpath__Event *event, const char **name)
{
    *name = stream->is_tapi ? "tapi-notification:notification" : "lightpath:event";
    return stream->is_tapi ? tapi_notification(datastore, event)
                           : lightpath_data_event(datastore, event);
}

void streams_write(const struct datastore *datastore, int64_t time_ms, const char *name,
                   json_t *content, bool xml, struct evbuffer *out)
{
    const struct encoding encoding = {.yang = datastore->yang, .xml = xml};
    struct time_text time = text_time(time_ms);
    if (!xml) {
        encode_whole(&encoding, "ietf-restconf:notification",
                     json_pack("{ss so}", "eventTime", time.text, name, content), out);
        return;
    }
    evbuffer_add_printf(out,
                        "<notification xmlns=\"urn:ietf:params:xml:ns:netconf:notification:1.0\">"
                        "<eventTime>%s</eventTime>",
                        time.text);
    encode_whole(&encoding, name, content, out);
    evbuffer_add_printf(out, "</notification>");
}
