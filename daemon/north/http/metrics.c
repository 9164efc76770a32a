/* Prometheus's text format, and the health routes. */
#include "handlers.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_FIBRES_LISTED = 10000
};

static void put_head(struct evbuffer *out, const char *name, const char *type, const char *help)
{
    evbuffer_add_printf(out, "# HELP lightpath_%s %s\n# TYPE lightpath_%s %s\n", name, help, name,
                        type);
}

static void put_single(struct evbuffer *out, const char *name, const char *help, double value)
{
    put_head(out, name, text_ends_with(name, "_total") ? "counter" : "gauge", help);
    evbuffer_add_printf(out, "lightpath_%s %.15g\n", name, value);
}

static void put_histogram(struct evbuffer *out, const char *name, const char *help,
                          const struct histogram *histogram)
{
    put_head(out, name, "histogram", help);
    for (int doubling = 8; doubling <= 30; doubling += 2) { /* these are edges of its own buckets */
        double edge = ldexp(1, doubling) / 1e9;
        evbuffer_add_printf(out, "lightpath_%s_bucket{le=\"%.10g\"} %" PRIu64 "\n", name, edge,
                            histogram_count_below(histogram, edge));
    }
    evbuffer_add_printf(out, "lightpath_%s_bucket{le=\"+Inf\"} %" PRIu64 "\n", name,
                        histogram->count);
    evbuffer_add_printf(out, "lightpath_%s_sum %.9g\nlightpath_%s_count %" PRIu64 "\n", name,
                        histogram->seconds, name, histogram->count);
}

/* Names have no line ends. */
static void put_label(struct evbuffer *out, const char *opening, const char *value)
{
    evbuffer_add_printf(out, "%s=\"", opening);
    for (; *value; value++)
        evbuffer_add_printf(out, *value == '"' || *value == '\\' ? "\\%c" : "%c", *value);
    evbuffer_add(out, "\"", 1);
}

static void put_requests(struct evbuffer *out, const struct service_statistics *status)
{
    put_head(out, "requests_total", "counter",
             "Setups that were decided, by algorithm and outcome.");
    for (const struct service_usage *usage = status->usages;
         usage < status->usages + status->usage_count; usage++) {
        for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
            put_label(out, "lightpath_requests_total{algorithm", usage->algorithm);
            evbuffer_add_printf(out, ",outcome=\"%s\"} %" PRIu64 "\n", outcome_names[outcome],
                                usage->outcomes[outcome]);
        }
    }
}

static void put_fibres(struct evbuffer *out, const struct engine *engine)
{
    const struct network *network = engine_network(engine);
    const struct lp_network *view = engine_view(engine);
    put_head(out, "fibre_occupancy_ratio", "gauge", "The share of a fibre's slots that are used.");
    for (uint32_t fibre = 0; fibre < view->fibre_count && view->fibre_count <= MOST_FIBRES_LISTED;
         fibre++) {
        if (!network_has_fibre(network, fibre))
            continue;
        put_label(out, "lightpath_fibre_occupancy_ratio{link",
                  network->links[lp_link_of(fibre)].name);
        put_label(out, ",from", network_fibre_start(network, fibre));
        evbuffer_add_printf(out, "} %.6g\n", lp_occupancy(view, fibre));
    }
}

static void put_device_counter(struct evbuffer *out, const char *name,
                               const Lightpath__Device *device, uint64_t value)
{
    evbuffer_add_printf(out, "lightpath_%s", name);
    put_label(out, "{device", device->name);
    evbuffer_add_printf(out, "} %" PRIu64 "\n", value);
}

static void put_devices(struct evbuffer *out, const Lightpath__Devices *all)
{
    static const char *const kinds[][3] = {
        {"device_connected", "gauge", "1 while a device is connected."},
        {"device_collisions", "gauge", "Foreign entries of a device that collide with ours."},
        {"device_connections_total", "counter", "Sessions with a device."},
        {"device_edits_total", "counter", "Edits that a device has answered."},
        {"device_refusals_total", "counter", "Edits that a device has refused."},
    };
    for (size_t kind = 0; all->n_devices && kind < COUNT_OF(kinds); kind++) {
        put_head(out, kinds[kind][0], kinds[kind][1], kinds[kind][2]);
        for (size_t i = 0; i < all->n_devices; i++) {
            const Lightpath__Device *device = all->devices[i];
            const uint64_t values[COUNT_OF(kinds)] = {
                device->state == LIGHTPATH__DEVICE__STATE__CONNECTED, device->n_collisions,
                device->connections, device->edits_sent, device->edits_refused};
            put_device_counter(out, kinds[kind][0], device, values[kind]);
        }
    }
}

static void put_cluster(struct evbuffer *out, const Lightpath__Status *status)
{
    put_single(out, "leader", "1 while this daemon takes changes, as one that runs alone does.",
               status->role != LIGHTPATH__MEMBER__ROLE__STANDBY);
    if (!status->role)
        return;
    put_single(out, "cluster_has_leader", "1 while this daemon knows of a leader.",
               *status->leader != 0);
    put_single(out, "cluster_lag", "Changes that this daemon has yet to apply.",
               (double)status->lag);
    put_single(out, "etcd_up", "0 while etcd does not answer.", !*status->etcd_error);
}

void metrics_serve(struct exchange *exchange)
{
    if (!exchange_allows(exchange, "GET, HEAD"))
        return;
    const struct front *front = &exchange->site->front;
    const struct service_statistics *decisions = service_statistics(front->service);
    const struct engine *engine = service_engine(front->service);
    struct session session = exchange_session(exchange);
    const Lightpath__Status *status =
        session_call(&session, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL)->status;
    struct evbuffer *out = exchange->body;
    exchange_set_header(exchange, "Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    put_requests(out, decisions);
    put_single(out, "teardowns_total", "Lightpaths that were torn down.",
               (double)status->torn_down);
    put_single(out, "hits_total", "Cuts of a working route.", (double)status->hit);
    put_single(out, "restorations_total", "Recoveries from a cut.", (double)status->restored);
    put_single(out, "moves_total", "Moves that made room, or tidied the spectrum.",
               (double)status->moves);
    put_histogram(out, "decision_seconds", "The time to decide on a setup, and to verify it.",
                  &decisions->decision_time);
    put_histogram(out, "commit_seconds", "The time to write and sync one transaction.",
                  &committer_statistics(front->committer)->time);
    put_single(out, "lightpaths", "Lightpaths that exist, failed ones included.",
               (double)status->lightpaths);
    put_single(out, "failed_lightpaths", "Lightpaths without a working route.",
               (double)status->failed);
    put_single(out, "unprotected_lightpaths",
               "Working lightpaths that ask for a backup and have none.",
               (double)status->unprotected);
    put_single(out, "pending_lightpaths", "Lightpaths that the devices do not have yet.",
               (double)status->pending);
    put_single(out, "not_installed_lightpaths", "Lightpaths whose deployment has failed.",
               (double)status->not_installed);
    put_single(out, "links_down", "Links that a fault covers.", status->links_down);
    put_single(out, "occupancy_ratio", "The share of all slots that are used.",
               (double)status->used_slots / fmax(1, (double)status->total_slots));
    put_single(out, "fragmentation_ratio",
               "The mean share of a core's free slots that lie outside its largest free block.",
               engine_fragmentation(engine));
    put_single(out, "held_wal_bytes",
               "The write-ahead log, while a reader keeps it from being emptied.",
               (double)status->held_wal_bytes);
    put_single(out, "last_reload_successful", "0 if the last reload was not taken in full.",
               !*status->reload_error);
    put_single(out, "uptime_seconds", "The time since the daemon started.", status->uptime_s);
    put_cluster(out, status);
    put_fibres(out, engine);
    const Lightpath__Reply *devices =
        session_call(&session, LIGHTPATH__REQUEST__OPERATION_DEVICES, NULL);
    if (devices) /* a standby has none to show */
        put_devices(out, devices->devices);
}

void metrics_serve_health(struct exchange *exchange)
{
    if (!exchange_allows(exchange, "GET, HEAD"))
        return;
    const struct front *front = &exchange->site->front;
    const struct replica *replica = service_replica(front->service);
    bool failing = committer_statistics(front->committer)->failing;
    bool leads = replica_check_lead(replica, NULL);
    bool other_role = text_ends_with(exchange->path, leads ? "/standby" : "/leader");
    exchange->status = failing || other_role ? HTTP_SERVUNAVAIL : HTTP_OK;
    exchange_set_header(exchange, "Content-Type", "text/plain; charset=utf-8");
    const char *state = "ok";
    if (failing)
        state = "the last commit failed";
    else if (replica)
        state = leads ? "leader" : "standby";
    evbuffer_add_printf(exchange->body, "%s\n", state);
}
