/* lightpath watch */
#include <inttypes.h>
#include <stdlib.h>

#include "client_commands.h"
#include "clock.h"
#include "interrupt.h"
#include "log.h"
#include "number.h"
#include "remote.h"
#include "render.h"

static void print_event(const Lightpath__Event *event, bool json)
{
    const Lightpath__Lightpath *lightpath = event->lightpath;
    struct enum_name kind = render_enum(&lightpath__event__kind__descriptor, (int)event->kind);
    struct time_text time = text_time(event->time_ms);
    if (json) {
        json_text_write(
            json_pack("{sI ss ss so* ss* ss*}", "sequence", event->sequence, "time", time.text,
                      "event", kind.text, "lightpath",
                      lightpath ? render_lightpath_json(json_object(), lightpath) : NULL, "subject",
                      lightpath ? NULL : event->subject, "detail",
                      *event->detail ? event->detail : NULL),
            stdout, false);
        return;
    }
    printf("%s  %s  %s", time.text, kind.text, event->subject);
    if (lightpath) {
        char *route = render_route(lightpath->channel);
        printf("%" PRIu64 "%s%s  %.15g Gb/s%s%s", lightpath->id, *lightpath->name ? " " : "",
               lightpath->name, lightpath->gbps, *route ? "  " : "", route);
        free(route);
    }
    printf(*event->detail ? "  (%s)\n" : "%s\n", event->detail);
}

/* A lost machine closes no connection, so a member of a cluster is asked when it has been silent.
 */
static const double ASK_AFTER_S = 1, LEAVE_AFTER_S = 4;

struct watcher {
    struct remote *remote;
    uint64_t sequence; /* of the last event that it has seen, or has begun after */
    double heard_at;
    bool has_asked;
};

static bool subscribe(struct watcher *watcher, bool again)
{
    struct remote *remote = watcher->remote;
    Lightpath__Subscribe request = LIGHTPATH__SUBSCRIBE__INIT;
    request.resume_case =
        again ? LIGHTPATH__SUBSCRIBE__RESUME_AFTER_SEQUENCE : LIGHTPATH__SUBSCRIBE__RESUME__NOT_SET;
    request.after_sequence = watcher->sequence;
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_SUBSCRIBE, &request);
    if (!reply && again && remote->error.code == ERROR_NOT_FOUND)
        reply = remote_call(remote, LIGHTPATH__REQUEST__OPERATION_SUBSCRIBE, NULL);
    if (!reply)
        return false;
    uint64_t now = reply->subscribed->sequence;
    if (again && now > watcher->sequence)
        log_warning("missed the events %" PRIu64 " to %" PRIu64 " while reconnecting",
                    watcher->sequence + 1, now);
    else
        log_info(again ? "reconnected, and missed nothing" : "watching; Ctrl-C stops");
    if (now > watcher->sequence)
        watcher->sequence = now;
    watcher->heard_at = clock_seconds();
    watcher->has_asked = false;
    return true;
}

/* Returns false if there is no daemon left to watch. */
static bool check_connection(struct watcher *watcher)
{
    struct remote *remote = watcher->remote;
    bool broken = lp_client_error(remote->client);
    if (lp_failover_count(remote->daemons) == 1)
        return !broken || remote_fail(remote, NULL);
    double silence = clock_seconds() - watcher->heard_at;
    if (broken || (silence > LEAVE_AFTER_S && watcher->has_asked)) {
        lp_failover_leave(remote->daemons);
        return subscribe(watcher, true);
    }
    if (silence > ASK_AFTER_S && !watcher->has_asked) {
        struct arena arena = {0};
        lp_client_send(remote->client,
                       describe_request(&arena, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL));
        arena_free(&arena);
        watcher->has_asked = true;
        watcher->heard_at = clock_seconds() - ASK_AFTER_S;
    }
    return true;
}

/* A member that is cut off from etcd, or whose disk fails, announces nothing, while another may. */
static bool is_sign_of_life(const Lightpath__Reply *reply)
{
    return reply->result_case != LIGHTPATH__REPLY__RESULT_STATUS ||
           (!*reply->status->etcd_error && !reply->status->lag);
}

static bool follow(struct remote *remote, uint64_t count)
{
    interrupt_catch();
    struct watcher watcher = {.remote = remote};
    if (!subscribe(&watcher, false))
        return false;
    while (count && !interrupt_received() && !ferror(stdout)) {
        const Lightpath__Reply *reply = lp_client_receive(remote->client, 0);
        if (!reply) {
            fflush(stdout);
            reply = lp_client_receive(remote->client, INTERRUPT_POLL_MS);
        }
        if (!reply && !check_connection(&watcher))
            return false;
        if (reply && is_sign_of_life(reply)) {
            watcher.heard_at = clock_seconds();
            watcher.has_asked = false;
        }
        if (reply && reply->result_case == LIGHTPATH__REPLY__RESULT_EVENT &&
            reply->event->sequence > watcher.sequence) {
            watcher.sequence = reply->event->sequence;
            print_event(reply->event, remote->json);
            count--;
        }
    }
    return true;
}

int command_watch(char **argv)
{
    struct remote remote = {0};
    const char *count_text = NULL;
    const struct usage usage = {
        "lightpath watch", "",
        "Prints each change once it is committed. With --json, one object a line.", 0, 0};
    const struct option_spec options[] = {
        {"count", "N", "stop after N events", .text = &count_text},
        REMOTE_OPTIONS(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    uint64_t count = UINT64_MAX;
    if (count_text &&
        !number_parse_whole(count_text, "--count", 1, INT64_MAX, &count, &remote.error))
        return remote_finish(&remote, fail_usage(&remote.error));
    return remote_finish(&remote, follow(&remote, count));
}
