#include "controller.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "log.h"
#include "network_file.h"
#include "paths.h"

static bool refuse_other(const char *kind, const char *database, struct error *error)
{
    struct error cause = *error;
    return fail(error, ERROR_CONFLICT,
                "database %s belongs to another %s than the one named (%s); leave out the %s "
                "settings to use the stored ones, or choose another --db",
                database, kind, cause.message, kind);
}

static bool check_network(const struct controller *controller, const struct settings *settings,
                          struct error *error)
{
    if (!settings->scenario.network)
        return true;
    struct network *named =
        network_load_with(settings->scenario.network, settings->scenario.equipment, error);
    const struct network *stored = controller->scenario.network;
    bool ok = named != NULL;
    /* The stored one may have been changed while it ran. */
    if (ok && network_digest(named) != controller->first_digest &&
        !network_same(stored, named, error)) {
        error_prefix(error, "%s against %s", stored->name, named->name);
        ok = refuse_other("network", settings->database, error);
    }
    network_destroy(named);
    return ok;
}

static bool check_profile(const char *stored, const struct settings *settings, struct error *error)
{
    const struct scenario_options *options = &settings->scenario;
    const struct profile_overrides *overrides = &options->overrides;
    if (!options->profile && !overrides->slots && !overrides->cores && !overrides->qot &&
        !overrides->crosstalk)
        return true;
    struct profile profile;
    char *named = NULL;
    bool ok = options->profile
                  ? profile_load(options->profile, overrides, &profile, &named, error)
                  : profile_parse(stored, "the stored profile", overrides, &profile, &named, error);
    ok = ok && (profile_documents_same(stored, named, error) ||
                refuse_other("profile", settings->database, error));
    free(named);
    return ok;
}

static bool open_existing(struct controller *controller, const struct settings *settings,
                          struct error *error)
{
    struct scenario *scenario = &controller->scenario;
    controller->store =
        store_open(settings->database, settings->check ? STORE_INSPECT : STORE_OWN, error);
    struct store_system system;
    if (!controller->store || !store_check_pages(controller->store, error) ||
        !store_read_system(controller->store, &system, error))
        return false;
    scenario->network = system.network;
    scenario->profile_document = system.profile_document;
    controller->first_digest = system.first_digest;
    return !scenario->network || (check_network(controller, settings, error) &&
                                  check_profile(scenario->profile_document, settings, error));
}

/* A start that fails on a typing mistake must not leave a database bound to a network. */
static bool try_new(struct controller *controller, const struct settings *settings,
                    struct error *error)
{
    const struct scenario *scenario = &controller->scenario;
    struct service *trial = service_create(scenario, settings->algorithm, NULL, error);
    bool sound = trial != NULL;
    controller->first_digest = network_digest(scenario->network);
    service_destroy(trial);
    return sound;
}

static bool create(struct controller *controller, const struct settings *settings,
                   struct error *error)
{
    const struct scenario *scenario = &controller->scenario;
    if (!controller->store && path_make_parents(settings->database, error))
        controller->store = store_open(settings->database, STORE_OWN, error);
    return controller->store && store_write_system(controller->store, scenario->network,
                                                   scenario->profile_document, error);
}

bool controller_prepare(struct controller *controller, const struct settings *settings,
                        struct error *error)
{
    if (access(settings->database, F_OK) == 0 && !open_existing(controller, settings, error))
        return false;
    controller->is_new = !controller->scenario.network;
    return scenario_load(&controller->scenario, &settings->scenario, error) &&
           (!controller->is_new || try_new(controller, settings, error));
}

/* No reason to refuse the database: a later release may have corrected the model. */
static void warn_of_poor_signals(const struct service *service)
{
    const struct qot *qot = engine_qot(service_engine(service));
    uint64_t first = 0, count = 0;
    for (const struct lightpath *each = service_next(service, 0); each;
         each = service_next(service, each->id)) {
        bool poor = (each->channel && !qot_holds(qot, each->channel)) ||
                    (each->backup && !qot_holds(qot, each->backup));
        first = poor && !count ? each->id : first;
        count += poor;
    }
    if (count)
        log_warning("the signal of lightpath %" PRIu64 " is too poor for its format (%" PRIu64
                    " in all)",
                    first, count);
}

bool controller_start(struct controller *controller, const struct settings *settings,
                      struct error *error)
{
    if (controller->is_new && !settings->check && !create(controller, settings, error))
        return false;
    controller->service =
        service_create(&controller->scenario, settings->algorithm,
                       controller->is_new && settings->check ? NULL : controller->store, error);
    if (controller->service)
        warn_of_poor_signals(controller->service);
    return controller->service != NULL;
}

void controller_report(const struct controller *controller, const char *state)
{
    struct service_status status = service_status(controller->service);
    const struct network *network = controller->scenario.network;
    log_info("%s: network %s (%u nodes, %u links), profile %s, algorithm %s, %zu lightpath%s",
             state, network->name, network->node_count - network->vacant_nodes,
             network->link_count - network->vacant_links, controller->scenario.profile.name,
             status.algorithm, status.lightpaths, status.lightpaths == 1 ? "" : "s");
}

/* A plugin that works now must not give way to one that does not. */
static bool check_catalog(const struct catalog *fresh, const struct catalog *old,
                          struct error *error)
{
    for (const struct catalog_entry *entry = fresh->entries; entry < fresh->entries + fresh->count;
         entry++) {
        if (entry->refusal && catalog_find(old, entry->name, error))
            return fail(error, ERROR_PLUGIN, "%s", entry->refusal);
        if (entry->refusal)
            log_warning("%s", entry->refusal);
    }
    return true;
}

bool controller_reload(struct controller *controller, const struct settings *settings,
                       struct error *error)
{
    struct scenario *scenario = &controller->scenario;
    if (!check_network(controller, settings, error) ||
        !check_profile(scenario->profile_document, settings, error))
        return false;
    const struct words *folders = &settings->scenario.plugin_dirs;
    struct catalog *catalog = catalog_load(folders->items, folders->count, true, error);
    bool ok = catalog && check_catalog(catalog, scenario->catalog, error) &&
              service_reload(controller->service, catalog, settings->algorithm, error);
    catalog_destroy(ok ? scenario->catalog : catalog);
    if (ok)
        scenario->catalog = catalog;
    return ok;
}

void controller_close(struct controller *controller)
{
    service_destroy(controller->service);
    store_close(controller->store);
    scenario_free(&controller->scenario);
}
