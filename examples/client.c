/* Sets up a lightpath with the C client library, prints it, and tears it down.
 *
 *     cc client.c -o client $(pkg-config --cflags --libs lightpath-client)
 *     ./client Hamburg Muenchen
 */
#include <lightpath/client.h>

#include <stdio.h>

/* Returns the reply if it is of the kind `expected`, and otherwise says what came instead. */
static const Lightpath__Reply *call(struct lp_client *client, Lightpath__Request *request,
                                    Lightpath__Reply__ResultCase expected)
{
    const Lightpath__Reply *reply = lp_client_call(client, request);
    if (reply && reply->result_case == expected)
        return reply;
    if (!reply)
        fprintf(stderr, "%s\n", lp_client_error(client));
    else if (reply->result_case == LIGHTPATH__REPLY__RESULT_BLOCKED)
        fprintf(stderr, "blocked: %s\n", reply->blocked->detail);
    else
        fprintf(stderr, "%s\n", reply->error->message);
    return NULL;
}

int main(int argc, char **argv)
{
    struct lp_client *client = argc == 3 ? lp_client_connect(NULL) : NULL;
    if (!client)
        return 2;

    Lightpath__Setup setup = LIGHTPATH__SETUP__INIT;
    setup.source = argv[1];
    setup.destination = argv[2];
    setup.gbps = 100;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_SETUP;
    request.setup = &setup;
    const Lightpath__Reply *reply = call(client, &request, LIGHTPATH__REPLY__RESULT_ACCEPTED);

    if (reply) {
        const Lightpath__Lightpath *lightpath = reply->accepted->lightpath;
        printf("%g km in %s\n", lightpath->channel->km, lightpath->channel->modulation);

        Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
        selector.key_case = LIGHTPATH__SELECTOR__KEY_ID;
        selector.id = lightpath->id;
        request.operation_case = LIGHTPATH__REQUEST__OPERATION_TEARDOWN;
        request.teardown = &selector;
        reply = call(client, &request, LIGHTPATH__REPLY__RESULT_LIGHTPATH);
    }
    int status = reply ? 0 : 1;
    lp_client_close(client);
    return status;
}
