#include "player.h"

#include <inttypes.h>
#include <unistd.h>

#include "clock.h"
#include "departures.h"
#include "describe.h"
#include "interrupt.h"
#include "random.h"
#include "render.h"
#include "text.h"

enum {
    WINDOW = 8192 /* requests in flight; enough to fill a commit while the last one is read */
};

struct player {
    struct remote *remote;
    const struct network *network;
    const struct player_settings *settings;
    struct progress *progress;
    struct player_totals totals;

    char prefix[32];
    struct departures departures;
    struct faults faults;
    uint64_t setups, live;
    uint64_t sent, answered;
    bool is_setup[WINDOW];
    uint64_t hit, restored; /* as the daemon last told them */
    bool restoring, failed;

    double started, trace_start;
};

/* Keeps the first error only. */
static void note_failure(struct player *player, const Lightpath__Error *error)
{
    if (!player->failed)
        remote_fail(player->remote, error);
    player->failed = true;
}

static void take_setup_reply(struct player *player, const Lightpath__Reply *reply)
{
    bool accepted = reply->result_case == LIGHTPATH__REPLY__RESULT_ACCEPTED;
    if (player->settings->decisions && !player->failed) {
        json_t *line = json_pack("{sI}", "request", (json_int_t)player->totals.requests);
        render_decision_json(line, accepted ? reply->accepted->lightpath : NULL,
                             accepted ? NULL : reply->blocked);
        /* These are no part of a decision, and the simulator has none to compare with. */
        json_object_del(line, "origin");
        json_object_del(line, "creator");
        json_text_write(line, player->settings->decisions, false);
    }
    player->totals.requests++;
    player->totals.blocked += !accepted;
    player->live += accepted;
}

static void take_reply(struct player *player, const Lightpath__Reply *reply)
{
    bool setup = player->is_setup[player->answered++ % WINDOW];
    if (reply->result_case == LIGHTPATH__REPLY__RESULT_ERROR) {
        /* The teardown of a request that was blocked finds nothing. */
        if (setup || reply->error->code != LIGHTPATH__ERROR__CODE__NOT_FOUND)
            note_failure(player, reply->error);
        return;
    }
    if (reply->result_case == LIGHTPATH__REPLY__RESULT_STATUS) {
        player->hit = reply->status->hit;
        player->restored = reply->status->restored;
        player->restoring = reply->status->restoring;
        return;
    }
    if (reply->result_case == LIGHTPATH__REPLY__RESULT_FAULT) {
        player->restoring = reply->fault->restoring;
        return;
    }
    player->totals.operations++;
    if (setup)
        take_setup_reply(player, reply);
    else
        player->live--;
}

/* Takes one reply, if it comes in time. Returns false if the connection is lost. */
static bool receive(struct player *player, int timeout_ms)
{
    const Lightpath__Reply *reply = lp_client_receive(player->remote->client, timeout_ms);
    if (reply)
        take_reply(player, reply);
    progress_update(player->progress, player->totals.requests);
    if (!lp_client_error(player->remote->client))
        return true;
    note_failure(player, NULL);
    return false;
}

static void wait_for_replies(struct player *player, uint64_t in_flight)
{
    while (player->sent - player->answered > in_flight && receive(player, -1))
        continue;
}

static bool stopping(const struct player *player)
{
    return player->failed || interrupt_received();
}

/* Waits until the clock reaches `time` of the trace. Returns false if the replay must stop. */
static bool wait_until(struct player *player, double time)
{
    double speed = player->settings->speed;
    while (speed > 0 && !stopping(player)) {
        double left_ms =
            1000 * (player->started + (time - player->trace_start) / speed - clock_seconds());
        receive(player, left_ms > 0 ? (int)ceil(fmin(left_ms, INTERRUPT_POLL_MS)) : 0);
        if (left_ms <= 0)
            break;
    }
    return !stopping(player);
}

static void send_request(struct player *player, Lightpath__Request *request)
{
    wait_for_replies(player, WINDOW - 1);
    player->is_setup[player->sent++ % WINDOW] =
        request->operation_case == LIGHTPATH__REQUEST__OPERATION_SETUP;
    if (!lp_client_send(player->remote->client, request))
        note_failure(player, NULL);
}

struct name {
    char text[64];
};

static struct name name_of(const struct player *player, uint64_t number)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%s%" PRIu64, player->prefix, number);
    return name;
}

static void send_setup(struct player *player, const struct arrival *arrival)
{
    struct name name = name_of(player, player->setups);
    Lightpath__Setup setup = LIGHTPATH__SETUP__INIT;
    setup.source = player->network->nodes[arrival->demand.source].name;
    setup.destination = player->network->nodes[arrival->demand.destination].name;
    setup.gbps = arrival->demand.gbps;
    setup.bidirectional = arrival->demand.bidirectional;
    setup.protect = arrival->protect || player->settings->protect;
    setup.regenerate = player->settings->regenerate;
    setup.priority = arrival->priority;
    setup.name = name.text;
    setup.method_case = player->settings->algorithm ? LIGHTPATH__SETUP__METHOD_ALGORITHM : 0;
    setup.algorithm = (char *)player->settings->algorithm;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_SETUP;
    request.setup = &setup;
    send_request(player, &request);
    departures_add(&player->departures, (struct departure){arrival->time + arrival->holding,
                                                           .number = player->setups++});
}

static void send_teardown(struct player *player, uint64_t number)
{
    struct name name = name_of(player, number);
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    selector.key_case = LIGHTPATH__SELECTOR__KEY_NAME;
    selector.name = name.text;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_TEARDOWN;
    request.teardown = &selector;
    send_request(player, &request);
}

static int compare_ages(const void *left, const void *right)
{
    const struct departure *a = left, *b = right;
    return (a->number > b->number) - (a->number < b->number);
}

/* Of those that leave at one time the oldest goes first, as in a simulation. */
static void send_next_teardowns(struct player *player)
{
    const struct departure *group;
    size_t count = departures_take_group(&player->departures, compare_ages, &group);
    for (size_t i = 0; i < count; i++)
        send_teardown(player, group[i].number);
}

static void send_fault(struct player *player, struct fault fault, bool down)
{
    struct arena arena = {0};
    Lightpath__SetFault change = LIGHTPATH__SET_FAULT__INIT;
    change.fault = describe_fault(&arena, &fault);
    change.down = down;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_FAULT;
    request.fault = &change;
    send_request(player, &request);
    arena_free(&arena);
    faults_set(&player->faults, &fault, down);
}

static void ask_status(struct player *player)
{
    Lightpath__GetStatus nothing = LIGHTPATH__GET_STATUS__INIT;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_STATUS;
    request.status = &nothing;
    send_request(player, &request);
    wait_for_replies(player, 0);
}

/* A daemon spreads a large restoration over several turns. Requests that came between them would be
 * decided otherwise than in a simulation, and otherwise each time. */
static void await_restoration(struct player *player)
{
    wait_for_replies(player, 0);
    while (player->restoring && !stopping(player))
        ask_status(player);
}

static void take_arrival(struct player *player, const struct arrival *arrival)
{
    if (arrival->kind == ARRIVAL_REQUEST) {
        send_setup(player, arrival);
        return;
    }
    send_fault(player, arrival->fault, arrival->kind == ARRIVAL_DOWN);
    await_restoration(player);
}

static void play(struct player *player, struct trace *trace)
{
    struct arrival arrival;
    struct error error;
    for (bool more = true, first = true; !stopping(player); first = false) {
        if (!trace_next(trace, &arrival, &more, &error) && !stopping(player)) {
            player->remote->error = error;
            player->failed = true;
        }
        if (!more || stopping(player))
            return;
        if (first) {
            player->trace_start = arrival.time;
            player->started = clock_seconds();
        }
        while (departures_due(&player->departures, arrival.time) &&
               wait_until(player, player->departures.heap[0].time))
            send_next_teardowns(player);
        if (!wait_until(player, arrival.time))
            return;
        take_arrival(player, &arrival);
    }
}

bool player_run(struct remote *remote, const struct network *network, struct trace *trace,
                const struct player_settings *settings, struct progress *progress,
                struct player_totals *totals)
{
    struct player player = {.remote = remote, .network = network, .settings = settings};
    player.progress = progress;
    player.started = clock_seconds();
    struct random unique = random_stream((uint64_t)clock_unix_ms(), (uint64_t)getpid());
    snprintf(player.prefix, sizeof player.prefix, "replay-%08" PRIx32 "-",
             (uint32_t)random_next(&unique));

    ask_status(&player);
    uint64_t hit_before = player.hit, restored_before = player.restored;
    play(&player, trace);
    player.totals.interrupted = interrupt_received();
    ask_status(&player);
    player.totals.hit = player.hit - hit_before;
    player.totals.restored = player.restored - restored_before;
    bool keep = settings->keep && !player.failed && !player.totals.interrupted;
    while (!keep && player.departures.count)
        send_next_teardowns(&player);
    while (!keep && player.faults.count)
        send_fault(&player, player.faults.items[0], false);
    wait_for_replies(&player, 0);
    faults_free(&player.faults);
    departures_free(&player.departures);

    *totals = player.totals;
    totals->seconds = clock_seconds() - player.started;
    if (player.failed && (player.live || player.answered < player.sent))
        text_append(remote->error.message, sizeof remote->error.message,
                    "; remove what is left with \"lightpath teardown --prefix %s\"", player.prefix);
    return !player.failed;
}
