#include "tcp_connect.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "endpoint.h"
#include "text.h"
#include "tls.h"

/* The timeout is to connect, and to shake hands. */
static int connect_to(const struct addrinfo *address, int timeout_ms)
{
    const struct timeval patience = {timeout_ms / 1000, timeout_ms % 1000 * 1000};
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (connect(fd, address->ai_addr, address->ai_addrlen) == 0)
        return fd;
    int cause = errno == EINPROGRESS ? ETIMEDOUT : errno;
    close(fd);
    errno = cause;
    return -1;
}

static struct lp_client *open_client(const char *address, bool secure, const char *authority,
                                     int timeout_ms, struct error *error)
{
    struct endpoint endpoint;
    if (!endpoint_resolve(address, &endpoint, error))
        return NULL;
    int fd = -1;
    for (const struct addrinfo *each = endpoint.addresses; each && fd < 0; each = each->ai_next)
        fd = connect_to(each, timeout_ms);
    if (fd < 0)
        error_set(error, ERROR_SYSTEM, "cannot reach lightpathd at %s: %s", address,
                  strerror(errno));
    freeaddrinfo(endpoint.addresses);
    if (fd < 0)
        return NULL;
    struct lp_transport tls = {secure ? tls_connect(fd, endpoint.host, authority, error) : NULL,
                               tls_send, tls_receive, tls_close};
    if (secure && !tls.context) {
        close(fd);
        return NULL;
    }
    fcntl(fd, F_SETFL, O_NONBLOCK);
    return must(lp_client_attach(fd, secure ? &tls : NULL));
}

struct lp_client *tcp_connect(void *authority, const char *address, int timeout_ms, char *message,
                              size_t size)
{
    signal(SIGPIPE, SIG_IGN); /* OpenSSL writes without MSG_NOSIGNAL */
    struct error error;
    struct lp_client *client =
        open_client(address + strlen("tcp://"), text_starts_with(address, "tls://"), authority,
                    timeout_ms, &error);
    if (!client)
        snprintf(message, size, "%s", error.message);
    return client;
}
