#include "decide.h"

#include <inttypes.h>
#include <unistd.h>

#include "log.h"
#include "render.h"
#include "render_moves.h"

static void print_accepted(const struct remote *remote, const Lightpath__Lightpath *lightpath,
                           const Lightpath__Accepted *accepted)
{
    if (remote->json) {
        json_t *json = render_decision_json(json_object(), lightpath, NULL);
        json_text_write(render_moves_json(json, accepted->moves, accepted->n_moves), stdout, true);
        return;
    }
    render_lightpath(lightpath);
    if (accepted->n_moves) {
        putchar('\n');
        render_moves(accepted->moves, accepted->n_moves);
    }
}

static void print_blocked(const struct remote *remote, const Lightpath__Blocked *blocked)
{
    if (remote->json)
        json_text_write(render_decision_json(json_object(), NULL, blocked), stdout, true);
    else
        printf("blocked (%s): %s\n",
               render_enum(&lightpath__blocked__reason__descriptor, (int)blocked->reason).text,
               blocked->detail);
}

/* Asks for it until it is no longer pending. */
static const Lightpath__Lightpath *await_devices(struct remote *remote, uint64_t id)
{
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    selector.key_case = LIGHTPATH__SELECTOR__KEY_ID;
    selector.id = id;
    const Lightpath__Reply *reply = remote_call(remote, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL);
    if (reply && reply->status->devices_read_only)
        log_info("the inventory is read-only, so this waits until that is changed; Ctrl-C stops");
    for (useconds_t pause = 2000;; pause += pause < 200000 ? pause / 8 : 0) {
        reply = remote_call(remote, LIGHTPATH__REQUEST__OPERATION_GET, &selector);
        if (!reply || reply->lightpath->deployment != LIGHTPATH__DEPLOYMENT__PENDING)
            return reply ? reply->lightpath : NULL;
        usleep(pause);
    }
}

static bool check_installed(struct remote *remote, const Lightpath__Lightpath *lightpath)
{
    if (!lightpath->channel)
        return fail(&remote->error, ERROR_CONFLICT, "lightpath %" PRIu64 " has lost its route",
                    lightpath->id);
    return !*lightpath->deployment_error ||
           fail(&remote->error, ERROR_CONFLICT,
                "lightpath %" PRIu64 " is not installed, and will be tried again: %s",
                lightpath->id, lightpath->deployment_error);
}

/* It keeps a copy of the reply, whose moves are printed after later ones have come. */
static bool wait_and_print(struct remote *remote, const Lightpath__Accepted *accepted)
{
    size_t size = lightpath__accepted__get_packed_size(accepted);
    uint8_t *bytes = arena_alloc(&remote->arena, size);
    Lightpath__Accepted *copy =
        must(lightpath__accepted__unpack(NULL, lightpath__accepted__pack(accepted, bytes), bytes));
    const Lightpath__Lightpath *lightpath = await_devices(remote, copy->lightpath->id);
    if (lightpath)
        print_accepted(remote, lightpath, copy);
    lightpath__accepted__free_unpacked(copy, NULL);
    return lightpath && check_installed(remote, lightpath);
}

int decide_and_print(struct remote *remote, Lightpath__Request__OperationCase operation, void *body)
{
    const Lightpath__Reply *reply = body ? remote_call(remote, operation, body) : NULL;
    if (!reply)
        return remote_finish(remote, false);
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_ACCEPTED) {
        print_blocked(remote, reply->blocked);
        remote_finish(remote, true);
        return EXIT_BLOCKED;
    }
    const Lightpath__Accepted *accepted = reply->accepted;
    if (accepted->existed)
        log_info(operation == LIGHTPATH__REQUEST__OPERATION_SETUP
                     ? "this request already has lightpath %" PRIu64
                     : "lightpath %" PRIu64 " is so already",
                 accepted->lightpath->id);
    if (remote->wait && accepted->lightpath->deployment)
        return remote_finish(remote, wait_and_print(remote, accepted));
    print_accepted(remote, accepted->lightpath, accepted);
    return remote_finish(remote, true);
}
