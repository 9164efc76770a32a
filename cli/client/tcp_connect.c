#include "tcp_connect.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "endpoint.h"
#include "tls.h"

static int connect_to(const struct addrinfo *address)
{
    static const struct timeval patience = {.tv_sec = 20}; /* to connect and to shake hands */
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

struct lp_client *tcp_connect(const char *address, bool secure, const char *authority,
                              struct error *error)
{
    struct endpoint endpoint;
    if (!endpoint_resolve(address, &endpoint, error))
        return NULL;
    int fd = -1;
    for (const struct addrinfo *each = endpoint.addresses; each && fd < 0; each = each->ai_next)
        fd = connect_to(each);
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
