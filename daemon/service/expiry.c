/* Leases: reading their end from a request, and ending them on time. */
#include "service_private.h"

#include <math.h>

#include "clock.h"

enum {
    MOST_AT_ONCE = 10000,
    LONGEST_SLEEP_MS = 1000, /* so that a step of the wall clock is soon noticed */
};

bool expiry_from_duration(double seconds, int64_t now_ms, uint64_t *expires_ms, struct error *error)
{
    if (!(seconds >= 0.001 && seconds * 1000 <= (double)(INTENT_LAST_EXPIRY_MS - now_ms)))
        return fail(error, ERROR_INVALID,
                    "a lease must last at least 1 ms and end before the year 10000, not last %g s",
                    seconds);
    *expires_ms = (uint64_t)(now_ms + llround(seconds * 1000));
    return true;
}

bool expiry_from_time(int64_t time_ms, int64_t now_ms, uint64_t *expires_ms, struct error *error)
{
    if (time_ms < 0 || time_ms > INTENT_LAST_EXPIRY_MS)
        return fail(error, ERROR_INVALID, "a lease must end between now and the year 10000");
    if (time_ms && time_ms <= now_ms)
        return fail(error, ERROR_INVALID, "the lease would end at %s, but it is %s already",
                    text_time(time_ms).text, text_time(now_ms).text);
    *expires_ms = (uint64_t)time_ms;
    return true;
}

void expiry_plan(struct service *service)
{
    int64_t end_ms = (int64_t)control_next_expiry(service->control);
    if (!end_ms || end_ms == service->planned_expiry_ms)
        return;
    int64_t wait_ms = end_ms > clock_unix_ms() ? end_ms - clock_unix_ms() + 1 : 0;
    /* While the disk fails, each teardown would only be undone again. */
    if (wait_ms > LONGEST_SLEEP_MS || committer_statistics(service->committer)->failing)
        wait_ms = LONGEST_SLEEP_MS;
    evtimer_add(service->expiry, (&(struct timeval){wait_ms / 1000, wait_ms % 1000 * 1000}));
    service->planned_expiry_ms = end_ms;
}

void expiry_end_leases(struct service *service)
{
    service->planned_expiry_ms = 0;
    if (service_leads(service))
        control_expire(service->control, (uint64_t)clock_unix_ms(), MOST_AT_ONCE);
}
