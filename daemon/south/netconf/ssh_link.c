#include "ssh_link.h"

#include <stdlib.h>

#include "text.h"

enum {
    READ_BYTES = 16 << 10,
    READS_IN_A_TURN = 16,
    WRITE_BYTES = 64 << 10,
};

struct ssh_link {
    const struct ssh_login *login;
    ssh_session session;
    ssh_channel channel;
    size_t step; /* of those that open it */
};

struct ssh_link *ssh_link_create(const struct ssh_login *login)
{
    struct ssh_link *link = xcalloc(1, sizeof *link);
    link->login = login;
    link->session = must(ssh_new());
    const bool no = false;
    const int yes = 1;
    ssh_options_set(link->session, SSH_OPTIONS_PROCESS_CONFIG, &no);
    ssh_options_set(link->session, SSH_OPTIONS_KNOWNHOSTS, "/dev/null");
    ssh_options_set(link->session, SSH_OPTIONS_GLOBAL_KNOWNHOSTS, "/dev/null");
    ssh_options_set(link->session, SSH_OPTIONS_SSH_DIR, "/"); /* so that it needs no home */
    ssh_options_set(link->session, SSH_OPTIONS_COMPRESSION, "no");
    ssh_options_set(link->session, SSH_OPTIONS_NODELAY, &yes);
    ssh_options_set(link->session, SSH_OPTIONS_HOST, login->host);
    ssh_options_set(link->session, SSH_OPTIONS_PORT, &login->port);
    ssh_options_set(link->session, SSH_OPTIONS_USER, login->user);
    ssh_set_blocking(link->session, false);
    return link;
}

void ssh_link_destroy(struct ssh_link *link)
{
    if (!link)
        return;
    ssh_disconnect(link->session); /* which frees the channel */
    ssh_free(link->session);
    free(link);
}

/* The steps return SSH_OK, SSH_AGAIN, or SSH_ERROR with `error` set. */
static int explain(const struct ssh_link *link, int result, const char *what, struct error *error)
{
    if (result == SSH_ERROR)
        error_set(error, ERROR_SYSTEM, "%s: %s", what, ssh_get_error(link->session));
    return result;
}

static int shake_hands(struct ssh_link *link, struct error *error)
{
    return explain(link, ssh_connect(link->session), "cannot connect", error);
}

static int check_host_key(struct ssh_link *link, struct error *error)
{
    ssh_key key;
    unsigned char *hash;
    size_t size;
    if (ssh_get_server_publickey(link->session, &key) != SSH_OK)
        return explain(link, SSH_ERROR, "it shows no host key", error);
    int hashed = ssh_get_publickey_hash(key, SSH_PUBLICKEY_HASH_SHA256, &hash, &size);
    ssh_key_free(key);
    if (hashed != 0)
        return explain(link, SSH_ERROR, "its host key cannot be read", error);
    char *fingerprint = must(ssh_get_fingerprint_hash(SSH_PUBLICKEY_HASH_SHA256, hash, size));
    bool pinned = false;
    for (size_t i = 0; i < link->login->host_keys.count; i++)
        pinned |= text_same(link->login->host_keys.items[i], fingerprint);
    if (!pinned)
        error_set(error, ERROR_DENIED,
                  "its host key %s is unknown; if it is the right one, add it as host-key",
                  fingerprint);
    ssh_string_free_char(fingerprint);
    ssh_clean_pubkey_hash(&hash);
    return pinned ? SSH_OK : SSH_ERROR;
}

static int log_in(struct ssh_link *link, struct error *error)
{
    const struct ssh_login *login = link->login;
    int result = login->key ? ssh_userauth_publickey(link->session, NULL, login->key)
                            : ssh_userauth_password(link->session, NULL, login->password);
    if (result == SSH_AUTH_SUCCESS)
        return SSH_OK;
    if (result == SSH_AUTH_AGAIN)
        return SSH_AGAIN;
    if (result == SSH_AUTH_ERROR)
        return explain(link, SSH_ERROR, "cannot log in", error);
    error_set(error, ERROR_DENIED, "it does not accept the %s of user %s",
              login->key ? "key" : "password", login->user);
    return SSH_ERROR;
}

static int open_channel(struct ssh_link *link, struct error *error)
{
    if (!link->channel)
        link->channel = ssh_channel_new(link->session);
    int result = link->channel ? ssh_channel_open_session(link->channel) : SSH_ERROR;
    return explain(link, result, "it opens no channel", error);
}

static int start_subsystem(struct ssh_link *link, struct error *error)
{
    return explain(link, ssh_channel_request_subsystem(link->channel, "netconf"),
                   "it does not start the subsystem netconf", error);
}

static int (*const steps[])(struct ssh_link *, struct error *) = {
    shake_hands, check_host_key, log_in, open_channel, start_subsystem};

static bool is_open(const struct ssh_link *link)
{
    return link->step == COUNT_OF(steps);
}

/* libssh would take any amount into its own buffer, and wait if the server's window is full. */
static size_t sendable(const struct ssh_link *link, const struct bytes *output)
{
    size_t window = ssh_channel_window_size(link->channel);
    size_t size = output->size < window ? output->size : window;
    return size < WRITE_BYTES ? size : WRITE_BYTES;
}

static bool send_some(struct ssh_link *link, struct bytes *output)
{
    size_t size = sendable(link, output);
    int sent = size ? ssh_channel_write(link->channel, output->data, (uint32_t)size) : 0;
    if (sent > 0) {
        output->size -= (size_t)sent;
        memmove(output->data, output->data + sent, output->size);
    }
    return sent != SSH_ERROR;
}

/* Any call of libssh may take more from the socket, so the stream that counts is read last. */
static bool receive_some(struct ssh_link *link, struct bytes *input, bool *more)
{
    uint8_t buffer[READ_BYTES];
    bool has_noise = ssh_channel_read_nonblocking(link->channel, buffer, sizeof buffer, true) > 0;
    for (int i = 0; i < READS_IN_A_TURN; i++) {
        int got = ssh_channel_read_nonblocking(link->channel, buffer, sizeof buffer, false);
        if (got > 0) {
            bytes_put(input, buffer, (size_t)got);
            continue;
        }
        bool alive = got != SSH_ERROR && got != SSH_EOF && ssh_is_connected(link->session) &&
                     ssh_channel_is_open(link->channel) && !ssh_channel_is_eof(link->channel);
        *more = has_noise || !alive;
        return alive || i > 0; /* what came before the end is delivered first */
    }
    *more = true;
    return true;
}

bool ssh_link_advance(struct ssh_link *link, struct bytes *output, struct bytes *input, bool *more,
                      struct error *error)
{
    *more = false;
    for (; !is_open(link); link->step++) {
        int result = steps[link->step](link, error);
        if (result != SSH_OK)
            return result == SSH_AGAIN;
    }
    if (!send_some(link, output) || !receive_some(link, input, more))
        return fail(error, ERROR_SYSTEM, "the connection was closed");
    *more |= sendable(link, output) && !ssh_link_wants_to_write(link);
    return true;
}

int ssh_link_descriptor(const struct ssh_link *link)
{
    return ssh_get_fd(link->session);
}

bool ssh_link_wants_to_write(const struct ssh_link *link)
{
    return ssh_get_poll_flags(link->session) & SSH_WRITE_PENDING;
}
