/* Clients of the daemon that each set up and tear down a lightpath, one request at a time.
 *
 * usage: callers CLIENTS ROUNDS SOURCE DESTINATION */
#include <lightpath/client.h>

#include "alloc.h"
#include "measure.h"

static void ask(struct lp_client *client, size_t number, bool set_up, char **ends)
{
    char name[32];
    snprintf(name, sizeof name, "caller-%zu", number);
    Lightpath__Setup setup = LIGHTPATH__SETUP__INIT;
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    if (set_up) {
        setup.source = ends[0];
        setup.destination = ends[1];
        setup.gbps = 25;
        setup.name = name;
        request.operation_case = LIGHTPATH__REQUEST__OPERATION_SETUP;
        request.setup = &setup;
    } else {
        selector.key_case = LIGHTPATH__SELECTOR__KEY_NAME;
        selector.name = name;
        request.operation_case = LIGHTPATH__REQUEST__OPERATION_TEARDOWN;
        request.teardown = &selector;
    }
    need(lp_client_send(client, &request), "the daemon has gone");
}

static void expect(const Lightpath__Reply *reply)
{
    need(reply && (reply->result_case == LIGHTPATH__REPLY__RESULT_ACCEPTED ||
                   reply->result_case == LIGHTPATH__REPLY__RESULT_LIGHTPATH),
         "a request was refused");
}

int main(int argc, char **argv)
{
    need(argc == 5, "usage: callers CLIENTS ROUNDS SOURCE DESTINATION");
    size_t count = strtoul(argv[1], NULL, 10), rounds = strtoul(argv[2], NULL, 10);
    struct lp_client **clients = xcalloc(count, sizeof(void *));
    bool *waits = xcalloc(count, sizeof *waits);
    for (size_t i = 0; i < count; i++)
        clients[i] = must(lp_client_connect(NULL));

    double *seconds = xcalloc(rounds, sizeof *seconds), start = clock_seconds();
    for (size_t round = 0; round < rounds; round++) {
        double before = clock_seconds();
        for (size_t i = 0; i < count; i++) {
            ask(clients[i], i, round % 2 == 0, &argv[3]);
            const Lightpath__Reply *reply = lp_client_receive(clients[i], i + 1 < count ? 0 : -1);
            waits[i] = !reply;
            if (reply)
                expect(reply);
        }
        for (size_t i = 0; i < count; i++) {
            if (waits[i])
                expect(lp_client_receive(clients[i], -1));
        }
        seconds[round] = clock_seconds() - before;
    }
    report((double)(count * rounds), start, seconds, rounds);
    for (size_t i = 0; i < count; i++)
        lp_client_close(clients[i]);
    free(clients);
    free(waits);
    return 0;
}
