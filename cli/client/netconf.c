/* lightpath netconf: carries a NETCONF session between standard input and output, and the daemon.
 */
#include <errno.h>
#include <poll.h>
#include <pwd.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "client_commands.h"
#include "remote.h"

enum {
    READ_BYTES = 64 << 10
};

struct relay {
    struct remote *remote;
    bool input_ended, closed;
    bool awaits_receipt; /* for the last input; until then no more is read */
    uint64_t last_id;
};

static bool write_all(struct relay *relay, ProtobufCBinaryData data)
{
    for (size_t done = 0; done < data.len;) {
        ssize_t written = write(STDOUT_FILENO, data.data + done, data.len - done);
        if (written < 0 && errno == EAGAIN)
            poll(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, -1);
        else if (written < 0 && errno != EINTR)
            return fail(&relay->remote->error, ERROR_SYSTEM, "cannot write the output: %s",
                        strerror(errno));
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool take_reply(struct relay *relay, const Lightpath__Reply *reply)
{
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_NETCONF)
        return remote_fail(relay->remote, reply->error);
    const Lightpath__NetconfOutput *output = reply->netconf;
    relay->awaits_receipt &= reply->id != relay->last_id;
    relay->closed = output->closed;
    return write_all(relay, output->data) &&
           (!*output->cause ||
            fail(&relay->remote->error, ERROR_SYSTEM, "the session has ended: %s", output->cause));
}

static void pass_input_on(struct relay *relay)
{
    static uint8_t bytes[READ_BYTES];
    ssize_t got = read(STDIN_FILENO, bytes, sizeof bytes);
    if (got < 0 && (errno == EINTR || errno == EAGAIN))
        return;
    Lightpath__NetconfInput input = LIGHTPATH__NETCONF_INPUT__INIT;
    input.data = (ProtobufCBinaryData){got > 0 ? (size_t)got : 0, bytes};
    input.end = relay->input_ended = got <= 0;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_NETCONF;
    request.netconf = &input;
    lp_client_send(relay->remote->client, &request);
    relay->last_id = request.id;
    relay->awaits_receipt = true;
}

static bool run(struct relay *relay)
{
    struct lp_client *client = relay->remote->client;
    while (!relay->closed) {
        /* While it awaits a receipt, the input may not all have been sent, which this sees to. */
        const Lightpath__Reply *reply =
            lp_client_receive(client, relay->awaits_receipt || relay->input_ended ? -1 : 0);
        if (lp_client_error(client))
            return remote_fail(relay->remote, NULL);
        if (reply && !take_reply(relay, reply))
            return false;
        struct pollfd wanted[] = {{STDIN_FILENO, POLLIN, 0}, {lp_client_fd(client), POLLIN, 0}};
        if (!relay->awaits_receipt && !relay->input_ended && poll(wanted, 2, reply ? 0 : -1) > 0 &&
            wanted[0].revents)
            pass_input_on(relay);
    }
    return true;
}

int command_netconf(char **argv)
{
    struct remote remote = {0};
    bool read_only = false;
    const struct usage usage = {
        "lightpath netconf", "",
        "Speaks NETCONF for the daemon on standard input and output. It is meant for\n"
        "sshd_config: Subsystem netconf /usr/bin/lightpath netconf",
        0, 0};
    const struct option_spec options[] = {
        {"read-only", NULL, "refuse every change", .flag = &read_only},
        SOCKET_OPTION(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    signal(SIGPIPE, SIG_IGN);
    const struct passwd *user = getpwuid(geteuid());
    Lightpath__NetconfInput opening = LIGHTPATH__NETCONF_INPUT__INIT;
    opening.user = message_text(&remote.arena, user ? user->pw_name : "");
    opening.read_only = read_only;
    struct relay relay = {.remote = &remote};
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_NETCONF, &opening);
    return remote_finish(&remote, reply && take_reply(&relay, reply) && run(&relay));
}
