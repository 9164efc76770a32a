/* lightpathd: starts the controller, and runs the event loop until told to stop. */
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "crash.h"
#include "log.h"
#include "loop.h"
#include "wiring.h"

static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static bool start(struct controller *controller, const struct settings *settings,
                  struct error *error)
{
    struct ports ports;
    bool ok = ports_open(&ports, settings, error);
    if (ok && controller->enrolment.ledger)
        ports_describe(&ports, &settings->cluster, &controller->enrolment.contact);
    ok = ok && controller_start(controller, settings, error);
    if (ok && settings->check) {
        if (controller->is_new)
            log_warning("%s holds no database yet; a start would make one", settings->database);
        const struct engine *engine = control_engine(controller->control);
        if (controller->inventory)
            wiring_report_gaps(controller->inventory, engine_network(engine),
                               engine_profile(engine));
        controller_report(controller,
                          controller->is_new ? "the settings are sound" : "all is sound");
    } else if (ok) {
        crash_watch(controller->control);
        ok = loop_run(controller, &ports, settings, error);
        crash_watch(NULL);
    }
    ports_close(&ports);
    return ok;
}

static bool run(const struct settings *settings, struct error *error)
{
    if (settings->version)
        return puts("lightpathd " LIGHTPATH_VERSION) >= 0;
    struct controller controller = {0};
    bool ok =
        controller_prepare(&controller, settings, error) && start(&controller, settings, error);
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
    struct error error = {ERROR_SYSTEM, .message = "cannot write the output"};
    bool ok = settings_load(&settings, argv, &error) && run(&settings, &error);
    settings_free(&settings);
    return ok ? EXIT_SUCCESS : options_report(&error);
}
