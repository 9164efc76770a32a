/* A client of lightpathd's socket API. lightpath.proto documents the messages.
 *
 * Link by pkg-config lightpath-client. The library is static, because protobuf-c's structures
 * grow with the messages: a program carries the ones it was built with, and the daemon of any later
 * release understands it. One thread at a time may use a client. */
#ifndef LIGHTPATH_CLIENT_H
#define LIGHTPATH_CLIENT_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include <lightpath/lightpath.pb-c.h>

#ifdef __cplusplus
extern "C" {
#endif

struct lp_client;

/* Where the system's service listens. */
#define LP_SYSTEM_SOCKET "/run/lightpath/lightpathd.sock"

/* Writes the path of the usual socket: $LIGHTPATH_SOCKET, or else lightpath/lightpathd.sock under
 * $XDG_RUNTIME_DIR, $XDG_STATE_HOME or ~/.local/state. */
void lp_client_default_socket(char *path, size_t size);

/* Connects to the socket at `path`. NULL stands for the usual one or, if that does not exist and
 * $LIGHTPATH_SOCKET is not set, for the system's. Returns a client even if connecting fails, so
 * check lp_client_error. Returns NULL only when memory runs out. */
struct lp_client *lp_client_connect(const char *path);

/* A stream other than the Unix socket, such as TLS. `send` and `receive` behave like the calls on a
 * socket that does not block. `receive` must leave nothing that poll would not see. Fixed. */
struct lp_transport {
    void *context;
    ssize_t (*send)(void *context, const void *bytes, size_t size);
    ssize_t (*receive)(void *context, void *bytes, size_t size);
    void (*close)(void *context);
};

/* Takes over the connected socket `fd`, and uses it through a copy of `transport`, or directly for
 * NULL. Returns NULL only when memory runs out. */
struct lp_client *lp_client_attach(int fd, const struct lp_transport *transport);

/* Accepts NULL. Requests that were queued but not yet sent are dropped. */
void lp_client_close(struct lp_client *client);

/* NULL while the connection works, and after that what went wrong. An Error from the daemon is a
 * reply like any other, and does not count. */
const char *lp_client_error(const struct lp_client *client);

/* Gives `request` the next id, counting from 1, and queues it without blocking. */
bool lp_client_send(struct lp_client *client, Lightpath__Request *request);

/* Sends what is queued while it waits for the next reply or event. The result is the client's, and
 * lasts until the next receive or call. Returns NULL on an error, on a signal, or after
 * `timeout_ms`, where -1 is no limit; lp_client_error tells the first from the others. */
const Lightpath__Reply *lp_client_receive(struct lp_client *client, int timeout_ms);

/* Sends `request` and waits for its reply, passing over any others. Returns NULL on an error. */
const Lightpath__Reply *lp_client_call(struct lp_client *client, Lightpath__Request *request);

/* The socket, for poll. Receive until NULL first: replies may be waiting in the client. */
int lp_client_fd(const struct lp_client *client);

/* ---- A client of a cluster. It finds the leader among several addresses, follows it, and sends
 * again what is safe to send again. It connects to no address that it was not given. While there is
 * no leader, a standby answers reads. With one address it sends each request once. */

struct lp_failover;

#define LP_FAILOVER_MOST_ADDRESSES 64

/* Connects to an address that begins with tcp:// or tls://, and calls lp_client_attach. If it
 * cannot, it writes the cause to `error` and returns NULL. */
typedef struct lp_client *lp_connector(void *context, const char *address, int timeout_ms,
                                       char *error, size_t error_size);

/* `addresses` has commas between them. NULL stands for $LIGHTPATH_SOCKET, or else for the usual
 * socket. `connect` may be NULL if all are Unix sockets. It does not connect yet. Returns NULL only
 * when memory runs out. */
struct lp_failover *lp_failover_create(const char *addresses, lp_connector *connect, void *context);

/* Accepts NULL. */
void lp_failover_close(struct lp_failover *failover);

/* Borrows `login`, and sends it first on each connection that the connector makes. */
void lp_failover_set_login(struct lp_failover *failover, const Lightpath__Login *login);

/* How long a call goes on trying while there is no leader. It is 5000 at first. */
void lp_failover_set_patience(struct lp_failover *failover, int milliseconds);

/* Returns the reply, which lasts until the next call; never NULL. If no daemon could be reached,
 * that is an Error with the code UNAVAILABLE. If a change may or may not have been made, it is one
 * with OUTCOME_UNKNOWN. */
const Lightpath__Reply *lp_failover_call(struct lp_failover *failover, Lightpath__Request *request);

/* Whether a request is sent again when its outcome is unknown: a read, a dry run, a setup with a
 * name, a resize, an edit, a cut or a repair. */
bool lp_request_is_repeatable(const Lightpath__Request *request);

/* The connection that answered the last call, for pipelining and for events; or NULL. It lasts
 * until the next call. */
struct lp_client *lp_failover_client(const struct lp_failover *failover);

/* Closes that connection, so that the next call looks for the leader anew. */
void lp_failover_leave(struct lp_failover *failover);

/* The number of addresses. */
size_t lp_failover_count(const struct lp_failover *failover);

#ifdef __cplusplus
}
#endif

#endif
