/* lightpathd: starts the controller, and runs the event loop until told to stop. */
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "alloc.h"
#include "controller.h"
#include "log.h"
#include "socket_server.h"

static void on_signal(evutil_socket_t signal_number, short what, void *flag)
{
    (void)signal_number;
    (void)what;
    *(bool *)flag = true;
}

/* So that a second signal cannot cut the shutdown short. */
static void block_signals(void)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
}

static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void report(const struct controller *controller, const char *state)
{
    struct service_status status = service_status(controller->service);
    const struct scenario *scenario = &controller->scenario;
    log_info("%s: network %s (%u nodes, %u links), profile %s, algorithm %s, %zu lightpath%s",
             state, scenario->network->name, scenario->network->node_count,
             scenario->network->link_count, scenario->profile.name, status.algorithm,
             status.lightpaths, status.lightpaths == 1 ? "" : "s");
}

/* Gives clients a second to take the replies that they are owed. */
static void drain(struct event_base *base, struct socket_server *server)
{
    socket_server_finish(server);
    event_base_loopexit(base, &(struct timeval){.tv_sec = 1});
    while (socket_server_clients(server) && event_base_loop(base, EVLOOP_ONCE) == 0 &&
           !event_base_got_exit(base))
        continue;
}

static void reload(struct controller *controller, char **argv)
{
    struct settings fresh = {0};
    struct error error;
    if (settings_load(&fresh, argv, &error) && controller_reload(controller, &fresh, &error))
        report(controller, "reloaded");
    else
        log_warning("not reloaded, so the old settings and plugins stay: %s", error.message);
    settings_free(&fresh);
}

static bool serve(struct controller *controller, const struct settings *settings,
                  struct error *error)
{
    bool stopping = false, reloading = false;
    struct event_base *base = must(event_base_new());
    struct event *signals[] = {must(evsignal_new(base, SIGTERM, on_signal, &stopping)),
                               must(evsignal_new(base, SIGINT, on_signal, &stopping)),
                               must(evsignal_new(base, SIGHUP, on_signal, &reloading))};
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        evsignal_add(signals[i], NULL);
    struct committer *committer = committer_create(base, controller->service);
    struct socket_server *server =
        socket_server_create(settings->socket, base, controller->service, committer, error);
    bool ok = server != NULL;
    if (ok) {
        log_info("database %s, socket %s", settings->database, settings->socket);
        report(controller, "ready");
        while (ok && !stopping) {
            if (reloading) {
                reload(controller, settings->argv);
                committer_resume_recovery(committer);
            }
            reloading = false;
            ok = event_base_loop(base, EVLOOP_ONCE) == 0 ||
                 fail(error, ERROR_SYSTEM, "the event loop failed");
        }
        block_signals();
        drain(base, server);
        log_info("stopped");
    }
    socket_server_destroy(server);
    committer_destroy(committer);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        event_free(signals[i]);
    event_base_free(base);
    return ok;
}

static bool run(const struct settings *settings, struct error *error)
{
    if (settings->version)
        return puts("lightpathd " LIGHTPATH_VERSION) >= 0;
    struct controller controller = {0};
    bool ok = controller_open(&controller, settings, error);
    if (ok && settings->check)
        report(&controller, "all is sound");
    else if (ok)
        ok = serve(&controller, settings, error);
    controller_close(&controller);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    /* Both become errors from write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    raise_descriptor_limit();

    struct settings settings = {0};
    struct error error = {ERROR_SYSTEM, "cannot write the output"};
    bool ok = settings_load(&settings, argv, &error) && run(&settings, &error);
    settings_free(&settings);
    return ok ? EXIT_SUCCESS : options_report(&error);
}
