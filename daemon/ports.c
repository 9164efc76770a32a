#include "ports.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "endpoint.h"

/* As FileDescriptorName= gives them, by port. */
static const char *const port_names[] = {"socket", "http", "listen", NULL};
static const char *const port_options[] = {"--socket", "--http", "--listen"};

/* Without a name of ours, a Unix socket is the API's, and any other is for HTTP. */
static bool adopt(struct ports *ports, int fd, const char *name, struct error *error)
{
    unsigned port;
    if (!text_choose(name, "", port_names, &port, error))
        port = sd_is_socket(fd, AF_UNIX, 0, -1) > 0 ? PORT_SOCKET : PORT_HTTP;
    if (sd_is_socket(fd, port == PORT_SOCKET ? AF_UNIX : AF_UNSPEC, SOCK_STREAM, 1) <= 0)
        return fail(
            error, ERROR_USAGE,
            "the passed socket \"%s\" is not of the right kind; use ListenStream= and Accept=no",
            name);
    if (ports->listeners[port].fd >= 0)
        return fail(error, ERROR_USAGE, "two sockets were passed for %s", port_options[port]);
    listener_adopt(&ports->listeners[port], fd);
    return true;
}

static bool adopt_passed(struct ports *ports, struct error *error)
{
    char **names = NULL;
    int count = sd_listen_fds_with_names(true, &names);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok = ok && adopt(ports, SD_LISTEN_FDS_START + i, names[i], error);
        free(names[i]);
    }
    free(names);
    return ok;
}

static bool check_access(const struct ports *ports, const struct access *access,
                         struct error *error)
{
    for (enum port_kind port = PORT_HTTP; port < PORT_COUNT; port++) {
        if (!access_check_port(access, ports->listeners[port].local, port_options[port], error))
            return false;
    }
    return true;
}

/* With `check`, only finds out who could reach them. */
static bool open_tcp(struct ports *ports, const struct settings *settings, bool check,
                     struct error *error)
{
    const char *addresses[] = {[PORT_HTTP] = settings->http, [PORT_TCP] = settings->listen};
    for (enum port_kind port = PORT_HTTP; port < PORT_COUNT; port++) {
        if (ports->listeners[port].fd < 0 && strcmp(addresses[port], "off") != 0 &&
            !listener_open_tcp(&ports->listeners[port], addresses[port], port_options[port], check,
                               error))
            return false;
    }
    return check_access(ports, ports->access, error);
}

bool ports_open(struct ports *ports, const struct settings *settings, struct error *error)
{
    for (enum port_kind port = 0; port < PORT_COUNT; port++)
        ports->listeners[port] = (struct listener){.fd = -1, .local = true};
    struct listener *socket = &ports->listeners[PORT_SOCKET];
    ports->access = access_create(&settings->access, error);
    if (!ports->access || !adopt_passed(ports, error) || !open_tcp(ports, settings, true, error))
        return false;
    return settings->check ||
           ((socket->fd >= 0 || listener_open_unix(socket, settings->socket, error)) &&
            open_tcp(ports, settings, false, error));
}

/* Appends HOST:PORT. An address that stands for all of the machine's is of no use to others. */
static void append_address(char *out, size_t size, const struct listener *listener,
                           const char *advertised, const char *machine)
{
    char own[256];
    endpoint_host(listener->name, own, sizeof own);
    const char *host = advertised;
    if (!host)
        host = text_is_among(own, "0.0.0.0 ::") ? machine : own;
    text_append(out, size, strchr(host, ':') ? "[%s]%s" : "%s%s", host,
                strrchr(listener->name, ':'));
}

void ports_describe(const struct ports *ports, const struct cluster_settings *settings,
                    struct contact *contact)
{
    const struct listener *tcp = &ports->listeners[PORT_TCP], *http = &ports->listeners[PORT_HTTP];
    bool secure = access_has_tls(ports->access);
    char machine[HOST_NAME_MAX + 1] = "";
    gethostname(machine, sizeof machine - 1);
    *contact = (struct contact){0};
    if (tcp->fd >= 0) {
        text_append(contact->api, sizeof contact->api, secure ? "tls://" : "tcp://");
        append_address(contact->api, sizeof contact->api, tcp, settings->advertise, machine);
    } else {
        text_append(contact->api, sizeof contact->api, "%s", ports->listeners[PORT_SOCKET].name);
    }
    if (http->fd >= 0 && strchr(http->name, ':')) {
        text_append(contact->http, sizeof contact->http, secure ? "https://" : "http://");
        append_address(contact->http, sizeof contact->http, http, settings->advertise, machine);
    }

    const char *port = strrchr(tcp->fd >= 0 ? contact->api : contact->http, ':');
    if (settings->member)
        memcpy(contact->name, settings->member, strlen(settings->member) + 1);
    else
        text_append(contact->name, sizeof contact->name, "%.100s:%s",
                    settings->advertise ? settings->advertise : machine,
                    port ? port + 1 : contact->api);
}

void ports_shut(struct ports *ports)
{
    for (enum port_kind port = 0; port < PORT_COUNT; port++)
        listener_close(&ports->listeners[port]);
}

void ports_close(struct ports *ports)
{
    ports_shut(ports);
    access_destroy(ports->access);
}

struct access *ports_review_access(const struct ports *ports, const struct settings *settings,
                                   struct error *error)
{
    struct access *fresh = access_create(&settings->access, error);
    if (!fresh || check_access(ports, fresh, error))
        return fresh;
    access_destroy(fresh);
    return NULL;
}
