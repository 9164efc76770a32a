#include "changes.h"

#include <inttypes.h>
#include <stdlib.h>

#include "render.h"

static void print_fault(const Lightpath__FaultResult *result, bool down, bool json)
{
    if (json) {
        json_text_write(
            json_pack("{so sI sI sI}", "links", render_strings_json(result->links, result->n_links),
                      "hit", result->hit, "restored", result->restored, "failed", result->failed),
            stdout, true);
        return;
    }
    for (size_t i = 0; i < result->n_links; i++)
        printf("%s is %s\n", result->links[i], down ? "down" : "up");
    if (!result->n_links)
        printf("no link has %s\n", down ? "gone down" : "come up");
    printf("lightpaths: %" PRIu64 " hit, %" PRIu64 " restored, %" PRIu64 " failed now\n",
           result->hit, result->restored, result->failed);
}

int changes_set_fault(struct remote *remote, json_t *fields, bool down)
{
    void *request = remote_message(remote, &lightpath__set_fault__descriptor,
                                   json_pack("{so sb}", "fault", fields, "down", down));
    const Lightpath__Reply *reply =
        request ? remote_call(remote, LIGHTPATH__REQUEST__OPERATION_FAULT, request) : NULL;
    if (reply)
        print_fault(reply->fault, down, remote->json);
    return remote_finish(remote, reply != NULL);
}

int changes_send(struct remote *remote, Lightpath__Request__OperationCase operation, json_t *fields,
                 const char *done)
{
    void *request = remote_message(remote, describe_operation(operation), fields);
    const Lightpath__Reply *reply = request ? remote_call(remote, operation, request) : NULL;
    if (reply && remote->json)
        json_text_write(message_to_json(&reply->changed->base, true), stdout, true);
    else if (reply && reply->changed->moved)
        printf("%s %s, and moved %" PRIu64 " lightpath%s\n", done, reply->changed->name,
               reply->changed->moved, reply->changed->moved == 1 ? "" : "s");
    else if (reply)
        printf("%s %s\n", done, reply->changed->name);
    return remote_finish(remote, reply != NULL);
}

void changes_expect(const struct words *operands, size_t least, size_t most, const char *expected)
{
    struct error error;
    error_set(&error, ERROR_USAGE, "%s takes %s", operands->items[0], expected);
    if (operands->count - 1 < least || operands->count - 1 > most)
        exit(options_report(&error));
}
