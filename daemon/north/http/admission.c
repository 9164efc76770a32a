/* Who may make a request: credentials, and the guards against pages of other sites. */
#include "handlers.h"

#include <arpa/inet.h>
#include <openssl/evp.h>
#include <string.h>

#include "endpoint.h"

/* A name that an attacker's DNS could point at us gives its pages the same origin as ours. */
static bool is_expected_host(const struct site *site, const char *header)
{
    char host[256];
    endpoint_host(header, host, sizeof host);
    struct sockaddr_in v4 = {.sin_family = AF_INET};
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6};
    bool expected = strcasecmp(host, "localhost") == 0 ||
                    (inet_pton(AF_INET, host, &v4.sin_addr) == 1 &&
                     (!site->local || endpoint_is_local((struct sockaddr *)&v4))) ||
                    (inet_pton(AF_INET6, host, &v6.sin6_addr) == 1 &&
                     (!site->local || endpoint_is_local((struct sockaddr *)&v6)));
    for (size_t i = 0; i < site->host_count; i++)
        expected |= strcasecmp(host, site->hosts[i]) == 0;
    return expected;
}

static bool is_own_origin(const struct exchange *exchange, const char *origin, const char *host)
{
    /* Behind a proxy that ends TLS, the page's scheme is https and ours is not. */
    bool secure = text_starts_with(origin, "https://");
    if (!host || (!secure && (!text_starts_with(origin, "http://") ||
                              access_has_tls(exchange->site->front.access))))
        return false;
    return strcasecmp(origin + strlen("http://") + secure, host) == 0;
}

static struct identity check_basic(struct access *access, const char *encoded, struct error *error)
{
    char decoded[1024] = "", *colon = NULL;
    size_t length = strlen(encoded);
    if (length < sizeof decoded &&
        EVP_DecodeBlock((unsigned char *)decoded, (const unsigned char *)encoded, (int)length) > 0)
        colon = strchr(decoded, ':');
    if (!colon)
        return (struct identity){0};
    *colon = '\0';
    struct identity identity = access_by_password(access, decoded, colon + 1, error);
    explicit_bzero(decoded, sizeof decoded);
    return identity;
}

static bool authenticate(struct exchange *exchange)
{
    struct access *access = exchange->site->front.access;
    const char *header = exchange_header(exchange, "Authorization");
    struct error error = {ERROR_DENIED, .message = "give a user and a password, or a bearer token"};
    const char *value = header ? header + strcspn(header, " ") : "";
    value += strspn(value, " ");
    struct identity identity = {0};
    if (header && strncasecmp(header, "Basic ", strlen("Basic ")) == 0)
        identity = check_basic(access, value, &error);
    else if (header && strncasecmp(header, "Bearer ", strlen("Bearer ")) == 0)
        identity = access_by_token(access, value, &error);
    exchange->role = identity.role;
    exchange->user = identity.name;
    if (exchange->role)
        return true;
    if (error.code == ERROR_LIMIT) {
        exchange_set_header(exchange, "Retry-After", "1");
        return exchange_refuse(exchange, STATUS_TOO_MANY, "resource-denied", "%s", error.message);
    }
    exchange_set_header(exchange, "WWW-Authenticate",
                        "Basic realm=\"lightpathd\", charset=\"UTF-8\"");
    return exchange_refuse(exchange, STATUS_UNAUTHORIZED, "access-denied", "%s", error.message);
}

static bool is_health_check(const char *path)
{
    return text_same(path, "/health") || text_same(path, "/health/leader") ||
           text_same(path, "/health/standby");
}

bool admission_check(struct exchange *exchange)
{
    const char *host = exchange_header(exchange, "Host"),
               *origin = exchange_header(exchange, "Origin");
    bool writes = !(exchange->method & (EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_OPTIONS));
    if (writes && origin && !is_own_origin(exchange, origin, host))
        return exchange_refuse(exchange, STATUS_FORBIDDEN, "access-denied",
                               "a page from %.200s may not change anything here", origin);
    if (access_has_users(exchange->site->front.access))
        return is_health_check(exchange->path) || authenticate(exchange);
    exchange->role = ROLE_WRITER;
    return !host || is_expected_host(exchange->site, host) ||
           exchange_refuse(exchange, STATUS_FORBIDDEN, "access-denied",
                           "the Host \"%.200s\" is not expected; name it with --allow-host, or "
                           "configure a user",
                           host);
}
