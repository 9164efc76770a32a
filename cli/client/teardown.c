/* lightpath teardown */
#include <inttypes.h>
#include <stdlib.h>

#include "alloc.h"
#include "client_commands.h"
#include "remote.h"
#include "render.h"
#include "text.h"

static bool tear_down_one(struct remote *remote, const char *word)
{
    Lightpath__Selector selector;
    if (!remote_selector(remote, word, &selector))
        return false;
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_TEARDOWN, &selector);
    if (!reply)
        return false;
    const Lightpath__Lightpath *gone = reply->lightpath;
    if (remote->json)
        json_text_write(render_lightpath_json(json_object(), gone), stdout, true);
    else
        printf("tore down lightpath %" PRIu64 "%s%s: %s to %s, %.15g Gb/s\n", gone->id,
               *gone->name ? " " : "", gone->name, gone->source, gone->destination, gone->gbps);
    return true;
}

struct matches {
    const char *prefix;
    uint64_t *ids;
    size_t count, capacity;
};

static void collect(const Lightpath__Lightpath *lightpath, void *context)
{
    struct matches *matches = context;
    if (text_starts_with(lightpath->name, matches->prefix)) {
        RESERVE(matches->ids, matches->capacity, matches->count + 1);
        matches->ids[matches->count++] = lightpath->id;
    }
}

/* Pipelines the teardowns. One that somebody else was quicker to remove is no error. */
static bool tear_down_each(struct remote *remote, const struct matches *matches, size_t *removed)
{
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    selector.key_case = LIGHTPATH__SELECTOR__KEY_ID;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_TEARDOWN;
    request.teardown = &selector;
    for (size_t i = 0; i < matches->count; i++) {
        selector.id = matches->ids[i];
        lp_client_send(remote->client, &request);
    }
    for (size_t answered = 0; answered < matches->count;) {
        const Lightpath__Reply *reply = lp_client_receive(remote->client, -1);
        if (lp_client_error(remote->client))
            return remote_fail(remote, NULL);
        answered += reply != NULL;
        if (reply && reply->result_case != LIGHTPATH__REPLY__RESULT_ERROR)
            ++*removed;
        else if (reply && reply->error->code != LIGHTPATH__ERROR__CODE__NOT_FOUND)
            return remote_fail(remote, reply->error);
    }
    return true;
}

static bool tear_down_prefix(struct remote *remote, const char *prefix)
{
    struct matches matches = {.prefix = prefix};
    size_t removed = 0;
    bool ok = remote_each_lightpath(remote, collect, &matches) &&
              tear_down_each(remote, &matches, &removed);
    free(matches.ids);
    if (ok && remote->json)
        json_text_write(json_pack("{sI}", "torn_down", (json_int_t)removed), stdout, true);
    else if (ok)
        printf("tore down %zu lightpath%s\n", removed, removed == 1 ? "" : "s");
    return ok;
}

int command_teardown(char **argv)
{
    struct remote remote = {0};
    const char *prefix = NULL;
    bool all = false;
    const struct usage usage = {"lightpath teardown", "ID|NAME",
                                "Tears a lightpath down, and frees its spectrum.", 0, 1};
    const struct option_spec options[] = {
        {"prefix", "TEXT", "instead, all whose names begin with TEXT", .text = &prefix},
        {"all", NULL, "instead, every lightpath", .flag = &all},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    if ((prefix != NULL) + all + (int)operands.count != 1)
        return remote_finish(&remote,
                             fail(&remote.error, ERROR_USAGE,
                                  "give either the lightpath's ID or NAME, or --prefix, or --all"));
    if (all)
        prefix = "";
    return remote_finish(&remote, prefix ? tear_down_prefix(&remote, prefix)
                                         : tear_down_one(&remote, operands.items[0]));
}
