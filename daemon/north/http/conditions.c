/* Conditional requests, by RFC 7232. Every resource has the tag and the time of the datastore. */
#include "handlers.h"

#include <inttypes.h>
#include <time.h>

#include "clock.h"

#define HTTP_DATE "%a, %d %b %Y %H:%M:%S GMT"

/* It is the number of the last change. */
static const char *entity_tag(struct exchange *exchange, bool xml)
{
    return arena_printf(&exchange->arena, "\"%" PRIu64 "%s\"",
                        control_sequence(service_control(exchange->site->front.service)),
                        xml ? "x" : "");
}

static time_t changed_at(const struct exchange *exchange)
{
    return committer_changed_ms(exchange->site->front.committer) / 1000;
}

/* Whether a list of tags has this one, in a form that is weak only if it may be. */
static bool has_tag(const char *tags, const char *tag, bool weak_too)
{
    const char *found = strstr(tags, tag);
    return strcmp(tags, "*") == 0 || (found && (weak_too || found == tags || found[-1] != '/'));
}

static bool has_either_tag(struct exchange *exchange, const char *tags, bool weak_too)
{
    return has_tag(tags, entity_tag(exchange, false), weak_too) ||
           has_tag(tags, entity_tag(exchange, true), weak_too);
}

/* Returns false if the header is absent or no date, and so is to be ignored. */
static bool read_date(const struct exchange *exchange, const char *name, time_t *date)
{
    const char *text = exchange_header(exchange, name);
    struct tm parts = {0};
    const char *end = text ? strptime(text, HTTP_DATE, &parts) : NULL;
    *date = timegm(&parts);
    return end && !*end;
}

static bool check_unchanged(struct exchange *exchange, bool exists)
{
    const char *wanted = exchange_header(exchange, "If-Match"), *cause = NULL;
    time_t date;
    if (wanted && !exists)
        cause = "If-Match was given, but the resource does not exist";
    else if (wanted && !has_either_tag(exchange, wanted, false))
        cause = "the datastore has changed since that ETag";
    else if (!wanted && read_date(exchange, "If-Unmodified-Since", &date) &&
             changed_at(exchange) > date)
        cause = "the datastore has changed since that time";
    return !cause ||
           exchange_refuse(exchange, STATUS_PRECONDITION_FAILED, "operation-failed", "%s", cause);
}

bool conditions_check_write(struct exchange *exchange, bool exists)
{
    const char *unwanted = exchange_header(exchange, "If-None-Match");
    return check_unchanged(exchange, exists) &&
           (!unwanted || !exists || !has_either_tag(exchange, unwanted, true) ||
            exchange_refuse(exchange, STATUS_PRECONDITION_FAILED, "operation-failed",
                            "If-None-Match was given, but the resource exists"));
}

/* A date has no fractions. While its second lasts there may be another change, so the one before is
 * given: then a client that comes back with it is never told that nothing has changed. */
static void set_validators(struct exchange *exchange)
{
    time_t date = changed_at(exchange);
    date -= date >= clock_unix_ms() / 1000;
    char text[64];
    struct tm parts;
    strftime(text, sizeof text, HTTP_DATE, gmtime_r(&date, &parts));
    exchange_set_header(exchange, "Last-Modified", text);
    exchange_set_header(exchange, "ETag", entity_tag(exchange, exchange->xml));
}

bool conditions_check_read(struct exchange *exchange, bool follows_changes)
{
    if (!check_unchanged(exchange, true))
        return false;
    set_validators(exchange);
    const char *known = exchange_header(exchange, "If-None-Match");
    time_t date;
    bool has_it =
        known ? has_tag(known, entity_tag(exchange, exchange->xml), true)
              : read_date(exchange, "If-Modified-Since", &date) && changed_at(exchange) <= date;
    if (has_it && follows_changes)
        exchange->status = HTTP_NOTMODIFIED;
    return exchange->status != HTTP_NOTMODIFIED;
}
