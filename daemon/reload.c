#include "reload.h"

#include "datastore.h"
#include "log.h"

static void warn(struct reload_report *report, const char *warning)
{
    log_warning("%s", warning);
    report->warnings[report->count++] = message_text(report->arena, warning);
}

static void collect_warnings(const struct reload_targets *targets, const struct settings *fresh,
                             struct reload_report *report)
{
    const struct settings *old = targets->settings;
    const struct catalog *catalog = targets->controller->scenario.catalog;
    const char *const fixed[][3] = {
        {"db", old->database, fresh->database},
        {"socket", old->socket, fresh->socket},
        {"http", old->http, fresh->http},
        {"listen", old->listen, fresh->listen},
        {"seed", old->scenario.seed, fresh->scenario.seed},
        {"etcd", old->cluster.etcd.urls, fresh->cluster.etcd.urls},
        {"cluster", old->cluster.name, fresh->cluster.name},
        {"member", old->cluster.member, fresh->cluster.member},
        {"advertise", old->cluster.advertise, fresh->cluster.advertise},
        {"etcd-ca", old->cluster.etcd.tls.authority, fresh->cluster.etcd.tls.authority},
        {"etcd-certificate", old->cluster.etcd.tls.certificate,
         fresh->cluster.etcd.tls.certificate},
        {"etcd-key", old->cluster.etcd.tls.key, fresh->cluster.etcd.tls.key},
        {"etcd-no-compaction", old->cluster.no_compaction ? "" : NULL,
         fresh->cluster.no_compaction ? "" : NULL},
    };
    report->warnings = message_array(report->arena, catalog->count + COUNT_OF(fixed));
    for (size_t i = 0; i < catalog->count; i++) {
        if (catalog->entries[i].refusal)
            warn(report, catalog->entries[i].refusal);
    }
    for (size_t i = 0; i < COUNT_OF(fixed); i++) {
        char warning[64] = "";
        text_append(warning, sizeof warning, "the new setting of %s needs a restart", fixed[i][0]);
        if (!text_same(fixed[i][1], fixed[i][2]))
            warn(report, warning);
    }
}

static bool take_access(const struct reload_targets *targets, const struct settings *fresh,
                        struct error *error)
{
    struct access *access = ports_review_access(targets->ports, fresh, error);
    if (!access)
        return false;
    access_replace(targets->ports->access, access);
    targets->datastore->tapi_client = fresh->tapi_dialect;
    if (targets->http)
        http_server_configure(targets->http, &fresh->web);
    return true;
}

static bool take_all(const struct reload_targets *targets, struct settings *fresh,
                     struct error *error)
{
    if (!settings_load(fresh, targets->settings->argv, error) ||
        !take_access(targets, fresh, error))
        return fail_in(error, "not reloaded, so the old users, settings and plugins stay");
    struct inventory *inventory;
    if (controller_load_devices(targets->controller, fresh, &inventory, error) &&
        controller_reload(targets->controller, fresh, error)) {
        service_use_devices(targets->service, inventory);
        return true;
    }
    inventory_destroy(inventory);
    return fail_in(error,
                   "not reloaded in full: the users and the certificate are the new ones, but "
                   "the old plugins and default algorithm stay, and so do the devices");
}

bool reload_settings(const struct reload_targets *targets, struct reload_report *report,
                     struct error *error)
{
    struct settings fresh = {0};
    bool reloaded = take_all(targets, &fresh, error);
    if (reloaded) {
        collect_warnings(targets, &fresh, report);
        controller_report(targets->controller, "reloaded");
    } else {
        log_warning("%s", error->message);
    }
    settings_free(&fresh);
    return reloaded;
}
