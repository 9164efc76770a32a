#include "changes.h"

#include <inttypes.h>
#include <stdlib.h>

#include "render.h"

/* Scripts may compare these objects whole, so the key is there only if there is something to tell.
 */
static void write_json(json_t *object, uint64_t unprotected)
{
    if (unprotected)
        json_object_set_new(object, "unprotected", json_integer((json_int_t)unprotected));
    json_text_write(object, stdout, true);
}

static void print_fault(const Lightpath__FaultResult *result, bool down, bool json)
{
    if (json) {
        write_json(json_pack("{so sI sI sI}", "links",
                             render_strings_json(result->links, result->n_links), "hit",
                             result->hit, "restored", result->restored, "failed", result->failed),
                   result->unprotected);
        return;
    }
    for (size_t i = 0; i < result->n_links; i++)
        printf("%s is %s\n", result->links[i], down ? "down" : "up");
    if (!result->n_links)
        printf("no link has %s\n", down ? "gone down" : "come up");
    printf("lightpaths: %" PRIu64 " hit, %" PRIu64 " restored, %" PRIu64 " failed now", result->hit,
           result->restored, result->failed);
    if (result->unprotected)
        printf(", %" PRIu64 " unprotected", result->unprotected);
    puts(result->restoring ? "; restoration goes on" : "");
}

static void print_changed(const Lightpath__Changed *changed, const char *done, bool json)
{
    if (json) {
        write_json(json_pack("{ss sI}", "name", changed->name, "moved", changed->moved),
                   changed->unprotected);
        return;
    }
    printf("%s %s", done, changed->name);
    if (changed->moved)
        printf(", and moved %" PRIu64 " lightpath%s", changed->moved,
               changed->moved == 1 ? "" : "s");
    if (changed->unprotected)
        printf("; %" PRIu64 " now without a backup", changed->unprotected);
    putchar('\n');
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
    if (reply)
        print_changed(reply->changed, done, remote->json);
    return remote_finish(remote, reply != NULL);
}

void changes_expect(const struct words *operands, size_t least, size_t most, const char *expected)
{
    struct error error;
    error_set(&error, ERROR_USAGE, "%s takes %s", operands->items[0], expected);
    if (operands->count - 1 < least || operands->count - 1 > most)
        exit(options_report(&error));
}
