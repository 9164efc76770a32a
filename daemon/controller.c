#include "controller.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "equipment_file.h"
#include "inventory_file.h"
#include "join.h"
#include "log.h"
#include "paths.h"

/* `owner` is like "database FILE" or "cluster NAME". */
static bool refuse_other(const char *kind, const char *owner, struct error *error)
{
    struct error cause = *error;
    return fail(error, ERROR_CONFLICT,
                "%s belongs to another %s than the one named (%s); leave out the %s "
                "settings to use the stored ones, and then change to the new with \"lightpath "
                "reconfigure --%s\"; or choose another %s",
                owner, kind, cause.message, kind, kind,
                text_starts_with(owner, "cluster") ? "--cluster" : "--db");
}

/* The equipment file may be named without the network. */
static struct network *load_named(const struct scenario_options *options, enum qot_model qot,
                                  struct error *error)
{
    if (options->network)
        return scenario_load_network(options, qot, error);
    char *equipment = equipment_file_load(options->equipment, error);
    struct network *network = equipment ? network_create(options->equipment, NULL) : NULL;
    if (network)
        network->equipment = equipment;
    return network;
}

static bool check_network(const struct system *stored, const char *owner,
                          const struct settings *settings, struct error *error)
{
    const struct scenario_options *options = &settings->scenario;
    struct profile profile;
    if (!options->network && !options->equipment)
        return true;
    if (!scenario_read_profile(stored->profile_document, &profile, error))
        return false;
    if (!options->network && !scenario_keeps_equipment(options, profile.qot))
        return true;
    struct network *named = load_named(options, profile.qot, error);
    if (!named)
        return false;

    /* The stored one may have been changed while it ran. */
    bool same = (!options->network || network_digest(named) == stored->network_digest ||
                 network_same(stored->network, named, error)) &&
                network_same_equipment(stored->network, named, error);
    if (!same)
        error_prefix(error, "%s against %s", stored->network->name, named->name);
    network_destroy(named);
    return same || refuse_other("network", owner, error);
}

static bool check_profile(const struct system *stored, const char *owner,
                          const struct settings *settings, struct error *error)
{
    const struct scenario_options *options = &settings->scenario;
    const struct profile_overrides *overrides = &options->overrides;
    const char *document = stored->profile_document, *equipment = stored->network->equipment;
    if (!options->profile && !options->transceiver && !profile_is_overridden(overrides))
        return true;
    struct profile profile;
    char *named = NULL;
    bool ok = options->profile ? scenario_load_profile(options, &profile, &named, error)
                               : profile_parse(document, "the stored profile", overrides, &profile,
                                               &named, error);
    if (ok && (equipment || options->transceiver))
        ok = profile_take_modes(&profile, &named, equipment, options->transceiver, error);
    ok = ok &&
         (profile_documents_same(document, named, error) || refuse_other("profile", owner, error));
    free(named);
    return ok;
}

/* Checks the network and the profile that are named against those of a database or a cluster. */
static bool check_system(const struct system *stored, const char *kind, const char *name,
                         const struct settings *settings, struct error *error)
{
    char *owner = xasprintf("%s %s", kind, name);
    bool ok = check_network(stored, owner, settings, error) &&
              check_profile(stored, owner, settings, error);
    free(owner);
    return ok;
}

/* Merely opening its own database a second time would cost the daemon its locks. */
static bool check_not_own(const struct settings *settings, const char *database,
                          struct error *error)
{
    const char *const named[] = {settings->scenario.network, settings->scenario.profile};
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (named[i] && path_same_file(named[i], database))
            return fail(
                error, ERROR_USAGE,
                "%s is the daemon's own database, whose network and profile need not be named",
                named[i]);
    }
    return true;
}

static bool open_existing(struct controller *controller, const struct settings *settings,
                          struct error *error)
{
    struct scenario *scenario = &controller->scenario;
    controller->store =
        store_open(settings->database, settings->check ? STORE_INSPECT : STORE_OWN, error);
    struct system system;
    if (!controller->store || !store_check_pages(controller->store, error) ||
        !store_read_system(controller->store, &system, error))
        return false;
    scenario->network = system.network;
    scenario->profile_document = system.profile_document;
    if (!scenario->network ||
        check_system(&system, "database", settings->database, settings, error))
        return true;
    controller->mismatch = *error;
    return settings->cluster.etcd.urls && error->code == ERROR_CONFLICT && !settings->check;
}

static bool create_control(struct controller *controller, const struct settings *settings,
                           struct error *error)
{
    const struct scenario *scenario = &controller->scenario;
    const struct control_settings wanted = {
        .network = scenario->network,
        .profile = &scenario->profile,
        .seed = scenario->seed,
        .keeps_journal = true,
        .max_moves = scenario->max_moves,
        .profile_document = scenario->profile_document,
        .read_profile = scenario_read_profile,
    };
    controller->control = control_create(&wanted, error);
    return controller->control &&
           control_use_plugins(controller->control, scenario->catalog, settings->algorithm, error);
}

static bool has_adopted(const struct controller *controller)
{
    return controller->is_new && *controller->enrolment.membership.id;
}

/* A daemon without a database takes the cluster's network and state, if that exists. One with a
 * database may have missed a reconfiguration, and name the new network or profile. */
static bool meet_cluster(struct controller *controller, const struct settings *settings,
                         struct error *error)
{
    const struct cluster_settings *cluster = &settings->cluster;
    if (!cluster->etcd.urls)
        return true;
    struct enrolment *enrolment = &controller->enrolment;
    *enrolment = (struct enrolment){ledger_create(&cluster->etcd, cluster->name, error),
                                    .compacts = !cluster->no_compaction,
                                    .has_devices = settings->devices != NULL};
    if (!enrolment->ledger)
        return false;
    if ((!controller->is_new && !controller->mismatch.code) || settings->check)
        return true;
    struct control *copy;
    if (!join_look(enrolment, controller->control, &copy, error))
        return false;
    bool fits = copy ? check_system(control_system(copy), "cluster", cluster->name, settings, error)
                     : controller->is_new;
    if (!copy && !fits)
        *error = controller->mismatch;
    if (copy && fits && controller->is_new)
        control_become(controller->control, copy);
    else
        control_destroy(copy);
    return fits;
}

static bool create(struct controller *controller, const struct settings *settings,
                   struct error *error)
{
    const struct system *system = control_system(controller->control);
    if (!controller->store && path_make_parents(settings->database, error))
        controller->store = store_open(settings->database, STORE_OWN, error);
    return controller->store &&
           store_write_system(controller->store, system->network, system->profile_document, error);
}

static bool load_state(struct controller *controller, const struct settings *settings,
                       struct error *error)
{
    struct enrolment *enrolment = &controller->enrolment;
    if (has_adopted(controller))
        return store_replace_state(controller->store, controller->control, &enrolment->membership,
                                   error);
    if (!store_load(controller->store, controller->control, error))
        return false;
    if (enrolment->ledger)
        return settings->check ||
               join_enrol(enrolment, controller->control, controller->store, error);
    if (!store_read_membership(controller->store, &enrolment->membership, error))
        return false;
    if (*enrolment->membership.id)
        log_warning("%s is a copy of cluster %s, but runs alone; after its first change it cannot "
                    "rejoin",
                    settings->database, enrolment->membership.cluster);
    return true;
}

bool controller_load_devices(const struct controller *controller, const struct settings *settings,
                             struct inventory **inventory, struct error *error)
{
    const struct network *network = control_system(controller->control)->network;
    *inventory = settings->devices ? inventory_file_load(settings->devices, network, error) : NULL;
    return *inventory || !settings->devices;
}

/* A new database is not made yet: a start that fails on a typing mistake must not leave one that is
 * bound to a network. */
bool controller_prepare(struct controller *controller, const struct settings *settings,
                        struct error *error)
{
    controller->database = settings->database;
    /* A check of a file that was named must not pass for a mistyped name. */
    bool must_exist = settings->check && settings->database_is_named;
    bool exists = access(settings->database, F_OK) == 0;
    if (!exists && (must_exist || errno != ENOENT))
        return fail(error, ERROR_STORAGE, "cannot open the database %s: %s", settings->database,
                    strerror(errno));
    if (exists && (!check_not_own(settings, settings->database, error) ||
                   !open_existing(controller, settings, error)))
        return false;
    controller->is_new = !controller->scenario.network;
    return scenario_load(&controller->scenario, &settings->scenario, error) &&
           create_control(controller, settings, error) &&
           meet_cluster(controller, settings, error) &&
           controller_load_devices(controller, settings, &controller->inventory, error);
}

static bool signals_hold(const struct qot *qot, struct path path)
{
    FOR_EACH_SEGMENT (segment, path) {
        if (!qot_holds(qot, segment))
            return false;
    }
    return true;
}

/* No reason to refuse the database: a later release may have corrected the model. */
static void warn_of_poor_signals(const struct control *control)
{
    const struct qot *qot = engine_qot(control_engine(control));
    uint64_t first = 0, count = 0;
    for (const struct lightpath *each = control_next(control, 0); each;
         each = control_after(control, each)) {
        if (signals_hold(qot, each->working) && signals_hold(qot, each->backup))
            continue;
        if (!count++)
            first = each->id;
    }
    if (count)
        log_warning("the signal of lightpath %" PRIu64 " is too poor for its format (%" PRIu64
                    " in all)",
                    first, count);
}

bool controller_start(struct controller *controller, const struct settings *settings,
                      struct error *error)
{
    if (controller->is_new && settings->check)
        return true;
    if ((controller->is_new && !create(controller, settings, error)) ||
        !load_state(controller, settings, error))
        return false;
    warn_of_poor_signals(controller->control);
    return true;
}

void controller_report(const struct controller *controller, const char *state)
{
    struct control_status status = control_status(controller->control);
    const struct network *network = control_system(controller->control)->network;
    log_info("%s: network %s (%u nodes, %u links), profile %s, algorithm %s, %zu lightpath%s",
             state, network->name, network->node_count - network->vacant_nodes,
             network->link_count - network->vacant_links,
             engine_profile(control_engine(controller->control))->name, status.algorithm,
             status.lightpaths, status.lightpaths == 1 ? "" : "s");
}

/* A refused file is known only by its own name, which need not be that of its plugin. */
static bool worked(const struct catalog_entry *refused, const struct catalog *old)
{
    for (const struct catalog_entry *entry = old->entries; entry < old->entries + old->count;
         entry++) {
        if (!entry->refusal &&
            (strcmp(entry->name, refused->name) == 0 || strcmp(entry->file, refused->file) == 0))
            return true;
    }
    return false;
}

/* A plugin that works now must not give way to one that does not. */
static bool check_catalog(const struct catalog *fresh, const struct catalog *old,
                          struct error *error)
{
    for (const struct catalog_entry *entry = fresh->entries; entry < fresh->entries + fresh->count;
         entry++) {
        if (entry->refusal && worked(entry, old))
            return fail(error, ERROR_PLUGIN, "%s", entry->refusal);
    }
    return true;
}

bool controller_reload(struct controller *controller, const struct settings *settings,
                       struct error *error)
{
    struct scenario *scenario = &controller->scenario;
    const struct system *running = control_system(controller->control);
    uint32_t max_moves;
    if (!scenario_read_max_moves(&settings->scenario, &max_moves, error) ||
        !check_not_own(settings, controller->database, error) ||
        !check_system(running, "database", settings->database, settings, error))
        return false;
    const struct words *folders = &settings->scenario.plugin_dirs;
    struct catalog *catalog = catalog_load(folders->items, folders->count, true, error);
    bool ok = catalog && check_catalog(catalog, scenario->catalog, error) &&
              control_use_plugins(controller->control, catalog, settings->algorithm, error);
    catalog_destroy(ok ? scenario->catalog : catalog);
    if (ok) {
        scenario->catalog = catalog;
        control_set_max_moves(controller->control, max_moves);
    }
    return ok;
}

void controller_close(struct controller *controller)
{
    ledger_destroy(controller->enrolment.ledger);
    inventory_destroy(controller->inventory);
    control_destroy(controller->control);
    store_close(controller->store);
    scenario_free(&controller->scenario);
}
