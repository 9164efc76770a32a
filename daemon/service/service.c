/* The service's life, and its work between requests: restoration, and ending leases. */
#include "service_private.h"

#include <stdlib.h>

#include "clock.h"
#include "log.h"

/* Lightpaths in doubt are all tried once no request has changed anything for so long. */
static const struct timeval QUIET = {.tv_sec = 1};

/* A standby has none. */
static void plan_work(struct service *service)
{
    if (!service_leads(service))
        return;
    expiry_plan(service);
    if (control_is_restoring(service->control)) {
        /* While the disk fails, each slice would only be undone again. */
        bool failing = committer_statistics(service->committer)->failing;
        if (!evtimer_pending(service->next_slice, NULL))
            evtimer_add(service->next_slice, &(struct timeval){.tv_sec = failing});
    } else if (control_has_doubtful(service->control) &&
               (service->quiet_since != control_sequence(service->control) ||
                !evtimer_pending(service->quiet, NULL))) {
        service->quiet_since = control_sequence(service->control);
        evtimer_add(service->quiet, &QUIET);
    }
}

void service_restore(struct service *service)
{
    struct error error;
    if (service->transaction.is_open)
        return;
    if (service_leads(service) && !control_restore(service->control, &error)) {
        if (strcmp(error.message, service->plugin_error.message) != 0)
            log_info("a restoration will be tried again: %s", error.message);
        service->plugin_error = error;
    }
    plan_work(service);
}

static void on_next_slice(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct service *service = context;
    service_restore(service);
    committer_request(service->committer);
}

static void on_quiet(evutil_socket_t fd, short what, void *context)
{
    struct service *service = context;
    control_wake_doubtful(service->control);
    on_next_slice(fd, what, service);
}

static void on_expiry(evutil_socket_t fd, short what, void *service)
{
    expiry_end_leases(service);
    on_next_slice(fd, what, service);
}

void service_drop_upload(struct service *service)
{
    free(service->upload.text.data);
    service->upload.text = (struct bytes){0};
    evtimer_del(service->upload.deadline);
}

static void on_upload_deadline(evutil_socket_t fd, short what, void *service)
{
    (void)fd;
    (void)what;
    service_drop_upload(service);
}

static void on_undone(void *context)
{
    struct service *service = context;
    if (service->south)
        south_recheck(service->south);
    plan_work(service);
}

static void on_word_from_devices(void *service)
{
    on_next_slice(-1, 0, service);
}

/* A new leader goes on with whatever the last has left: restorations, leases and devices. */
static void on_role(void *context, bool leads)
{
    struct service *service = context;
    south_activate(service->south, leads);
    if (!leads)
        service->lock_holder = 0;
    plan_work(service);
}

static bool may_change(void *service)
{
    return service_leads(service);
}

struct service *service_create(const struct service_settings *settings, struct error *error)
{
    struct service *service = xcalloc(1, sizeof *service);
    service->settings = *settings;
    service->control = settings->control;
    service->database = store_path(settings->store);
    service->committer = committer_create(&(struct committer_settings){
        settings->base, settings->control, settings->store, on_undone, service});
    service->south =
        south_create(&(struct south_settings){settings->base, settings->control, service->committer,
                                              on_word_from_devices, may_change, service});
    service->next_slice = must(evtimer_new(settings->base, on_next_slice, service));
    service->quiet = must(evtimer_new(settings->base, on_quiet, service));
    service->expiry = must(evtimer_new(settings->base, on_expiry, service));
    service->upload.deadline = must(evtimer_new(settings->base, on_upload_deadline, service));
    service->statistics.started = clock_seconds();
    if (!settings->enrolment) {
        on_role(service, true);
        return service;
    }
    service->replica = replica_create(
        &(struct replica_settings){settings->base, settings->control, service->committer,
                                   *settings->enrolment, on_role, service},
        error);
    if (service->replica)
        return service;
    service_destroy(service);
    return NULL;
}

void service_destroy(struct service *service)
{
    if (!service)
        return;
    south_destroy(service->south);
    service->south = NULL;
    replica_destroy(service->replica);
    committer_destroy(service->committer);
    event_free(service->next_slice);
    event_free(service->quiet);
    event_free(service->expiry);
    service_drop_upload(service);
    event_free(service->upload.deadline);
    for (size_t i = 0; i < service->statistics.usage_count; i++)
        free(service->statistics.usages[i].algorithm);
    free(service->statistics.usages);
    arena_free(&service->event_memory);
    free(service);
}

bool service_reload(struct service *service, struct reload_report *report, struct error *error)
{
    if (!service->settings.reload)
        return fail(error, ERROR_UNSUPPORTED, "this daemon has nothing to reload");
    bool reloaded = service->settings.reload(service->settings.context, report, error);
    service->reload_error = reloaded ? (struct error){0} : *error;
    plan_work(service);
    return reloaded;
}

void service_use_devices(struct service *service, struct inventory *inventory)
{
    south_use(service->south, inventory);
    plan_work(service);
}

struct committer *service_committer(const struct service *service)
{
    return service->committer;
}

struct replica *service_replica(const struct service *service)
{
    return service->replica;
}

const struct control *service_control(const struct service *service)
{
    return service->control;
}

const struct engine *service_engine(const struct service *service)
{
    return control_engine(service->control);
}

const struct service_statistics *service_statistics(const struct service *service)
{
    return &service->statistics;
}
