#include "loop.h"

#include <signal.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "alloc.h"
#include "log.h"
#include "netconf_server.h"
#include "reload.h"
#include "socket_server.h"
#include "tapi.h"

struct loop {
    struct controller *controller;
    struct ports *ports;
    const struct settings *settings;
    struct front front;
    struct datastore datastore;
    struct socket_server *unix_api, *tcp_api;
    struct http_server *http;
    bool stopping, reloading;
};

static void on_signal(evutil_socket_t signal_number, short what, void *context)
{
    (void)what;
    struct loop *loop = context;
    if (signal_number == SIGHUP)
        loop->reloading = true;
    else
        loop->stopping = true;
}

static void on_watchdog(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    (void)context;
    sd_notify(false, "WATCHDOG=1");
}

static void on_library_message(int severity, const char *message)
{
    if (severity >= EVENT_LOG_ERR)
        log_warning("libevent: %s", message);
}

/* The outcome is in the log, and in the status. */
static void reload_on_signal(struct loop *loop)
{
    struct arena arena = {0};
    struct error error;
    loop->reloading = false;
    service_reload(loop->front.service, &(struct reload_report){.arena = &arena}, &error);
    arena_free(&arena);
}

static bool reload(void *context, struct reload_report *report, struct error *error)
{
    struct loop *loop = context;
    struct reload_targets targets = {loop->controller, loop->ports,         loop->settings,
                                     loop->http,       loop->front.service, &loop->datastore};
    sd_notify(false, "RELOADING=1");
    bool reloaded = reload_settings(&targets, report, error);
    sd_notify(false, "READY=1");
    return reloaded;
}

static bool start_front_ends(struct loop *loop, struct error *error)
{
    const struct listener *listeners = loop->ports->listeners;
    bool secure = access_has_tls(loop->front.access);
    loop->unix_api = socket_server_create(&loop->front, &listeners[PORT_SOCKET], false);
    log_info("database %s, socket %s", loop->settings->database, listeners[PORT_SOCKET].name);
    if (listeners[PORT_TCP].fd >= 0) {
        loop->tcp_api = socket_server_create(&loop->front, &listeners[PORT_TCP], true);
        log_info("API at %s://%s", secure ? "tls" : "tcp", listeners[PORT_TCP].name);
    }
    if (listeners[PORT_HTTP].fd < 0)
        return true;
    loop->http = http_server_create(&loop->front, &listeners[PORT_HTTP], error);
    if (loop->http) {
        http_server_configure(loop->http, &loop->settings->web);
        log_info("web page and RESTCONF at %s://%s/", secure ? "https" : "http",
                 listeners[PORT_HTTP].name);
    }
    return loop->http != NULL;
}

/* So that a standby need not wait to be sure that the leader is gone. It ends within the time that
 * a write to etcd is given. */
static void release_lead(struct loop *loop)
{
    struct replica *replica = service_replica(loop->front.service);
    if (replica)
        replica_retire(replica);
    while (replica_is_resigning(replica) && event_base_loop(loop->front.base, EVLOOP_ONCE) == 0)
        continue;
}

/* Gives clients a second to take the replies that they are owed. */
static void drain(struct loop *loop)
{
    sigset_t all; /* so that a second signal cannot cut this short */
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    sd_notify(false, "STOPPING=1");
    release_lead(loop);
    socket_server_finish(loop->unix_api);
    socket_server_finish(loop->tcp_api);
    http_server_finish(loop->http);
    ports_shut(loop->ports);
    struct event_base *base = loop->front.base;
    event_base_loopexit(base, &(struct timeval){.tv_sec = 1});
    while ((socket_server_clients(loop->unix_api) || socket_server_clients(loop->tcp_api) ||
            http_server_is_busy(loop->http)) &&
           event_base_loop(base, EVLOOP_ONCE) == 0 && !event_base_got_exit(base))
        continue;
}

static bool serve(struct loop *loop, struct error *error)
{
    controller_report(loop->controller, "ready");
    sd_notify(false, "READY=1");
    while (!loop->stopping) {
        if (event_base_loop(loop->front.base, EVLOOP_ONCE) != 0)
            return fail(error, ERROR_SYSTEM, "the event loop failed");
        if (loop->reloading)
            reload_on_signal(loop);
        const struct error *expulsion = replica_expulsion(service_replica(loop->front.service));
        if (expulsion) {
            *error = *expulsion;
            return false;
        }
    }
    drain(loop);
    log_info("stopped");
    return true;
}

bool loop_run(struct controller *controller, struct ports *ports, const struct settings *settings,
              struct error *error)
{
    event_set_log_callback(on_library_message);
    struct event_base *base = must(event_base_new());
    struct loop loop = {controller, ports, settings, .front = {base, .access = ports->access}};
    loop.front.service = service_create(
        &(struct service_settings){
            .base = base,
            .control = controller->control,
            .store = controller->store,
            .enrolment = controller->enrolment.ledger ? &controller->enrolment : NULL,
            .reload = reload,
            .context = &loop,
        },
        error);
    if (!loop.front.service) {
        event_base_free(base);
        return false;
    }
    loop.front.committer = service_committer(loop.front.service);
    loop.datastore = (struct datastore){loop.front.service, .tapi_top = &tapi_top,
                                        .tapi_client = settings->tapi_dialect};
    loop.front.datastore = &loop.datastore;
    loop.front.netconf = netconf_server_create(base, &loop.datastore);
    service_use_devices(loop.front.service, controller->inventory);
    controller->inventory = NULL;
    struct event *watchdog = must(event_new(base, -1, EV_PERSIST, on_watchdog, NULL));
    uint64_t period_us;
    if (sd_watchdog_enabled(false, &period_us) > 0)
        evtimer_add(watchdog, (&(struct timeval){(time_t)(period_us / 3 / 1000000),
                                                 (suseconds_t)(period_us / 3 % 1000000)}));
    struct event *signals[] = {must(evsignal_new(base, SIGTERM, on_signal, &loop)),
                               must(evsignal_new(base, SIGINT, on_signal, &loop)),
                               must(evsignal_new(base, SIGHUP, on_signal, &loop))};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        evsignal_add(signals[i], NULL);

    bool ok = start_front_ends(&loop, error) && serve(&loop, error);

    http_server_destroy(loop.http);
    socket_server_destroy(loop.tcp_api);
    socket_server_destroy(loop.unix_api);
    netconf_server_destroy(loop.front.netconf);
    datastore_unload(&loop.datastore);
    service_destroy(loop.front.service);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        event_free(signals[i]);
    event_free(watchdog);
    event_base_free(base);
    return ok;
}
