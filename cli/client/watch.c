/* lightpath watch */
#include <inttypes.h>
#include <stdlib.h>

#include "client_commands.h"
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

static bool follow(struct remote *remote, uint64_t count)
{
    interrupt_catch();
    if (!remote_call(remote, LIGHTPATH__REQUEST__OPERATION_SUBSCRIBE, NULL))
        return false;
    log_info("watching; Ctrl-C stops");
    while (count && !interrupt_received() && !ferror(stdout)) {
        const Lightpath__Reply *reply = lp_client_receive(remote->client, 0);
        if (!reply) {
            fflush(stdout);
            reply = lp_client_receive(remote->client, INTERRUPT_POLL_MS);
        }
        if (lp_client_error(remote->client))
            return remote_fail(remote, NULL);
        if (reply && reply->result_case == LIGHTPATH__REPLY__RESULT_EVENT) {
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
