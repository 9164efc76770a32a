#include "endpoint.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

void endpoint_host(const char *text, char *host, size_t size)
{
    bool bracketed = *text == '[';
    snprintf(host, size, "%.*s", (int)strcspn(text + bracketed, bracketed ? "]" : ":"),
             text + bracketed);
}

bool endpoint_resolve(const char *text, struct endpoint *endpoint, struct error *error)
{
    const char *colon = strrchr(text, ':');
    endpoint_host(text, endpoint->host, sizeof endpoint->host);
    if (!colon || !*endpoint->host ||
        colon != text + strlen(endpoint->host) + (*text == '[' ? 2 : 0) ||
        !text_is_digits(colon + 1) || strtoul(colon + 1, NULL, 10) > UINT16_MAX)
        return fail(error, ERROR_USAGE,
                    "\"%.300s\" is not an address and a port, like 127.0.0.1:8480 or [::1]:8480",
                    text);
    int status =
        getaddrinfo(endpoint->host, colon + 1,
                    &(struct addrinfo){.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM},
                    &endpoint->addresses);
    return status == 0 ||
           fail(error, ERROR_SYSTEM, "cannot find %s: %s", endpoint->host, gai_strerror(status));
}

bool endpoint_is_local(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 ==
               IN_LOOPBACKNET;
    return address->sa_family == AF_INET6
               ? IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr)
               : address->sa_family == AF_UNIX;
}
