#include "scenario.h"

#include <stdlib.h>

#include "builtin.h"
#include "equipment_file.h"
#include "intent.h"
#include "log.h"
#include "network_file.h"
#include "number.h"
#include "saved_state.h"
#include "scenario_notices.h"

static bool load_plugins(struct scenario *scenario, const struct scenario_options *options,
                         struct error *error)
{
    scenario->catalog = catalog_load(options->plugin_dirs.items, options->plugin_dirs.count,
                                     options->copy_plugins, error);
    for (size_t i = 0; scenario->catalog && i < scenario->catalog->count; i++) {
        if (scenario->catalog->entries[i].refusal)
            log_warning("%s", scenario->catalog->entries[i].refusal);
    }
    return scenario->catalog != NULL;
}

bool scenario_read_profile(const char *document, struct profile *profile, struct error *error)
{
    return profile_parse(document, "the stored profile", &(struct profile_overrides){0}, profile,
                         NULL, error);
}

static bool names_saved_state(const char *kind, const char *name)
{
    return name && !builtin_exists(kind, name) && saved_state_is_one(name);
}

static struct network *read_network(const struct scenario_options *options, enum qot_model qot,
                                    struct error *error)
{
    const char *name = options->network ? options->network : DEFAULT_NETWORK;
    if (!names_saved_state("network", name))
        return network_load_with(name,
                                 &(struct network_options){options->equipment, options->default_km,
                                                           qot == QOT_EQUIPMENT},
                                 error);
    struct system saved;
    if (!saved_state_read(name, &saved, error))
        return NULL;
    log_info("%s: its network is taken, but none of its lightpaths, faults and reservations", name);
    free(saved.profile_document);
    return saved.network;
}

/* The equipment is read first, since a fault in it would be blamed on the network's elements. */
struct network *scenario_load_network(const struct scenario_options *options, enum qot_model qot,
                                      struct error *error)
{
    if (!scenario_keeps_equipment(options, qot))
        return read_network(options, qot, error);
    char *equipment = equipment_file_load(options->equipment, error);
    struct network *network = equipment ? read_network(options, qot, error) : NULL;
    if (!network) {
        free(equipment);
        return NULL;
    }
    free(network->equipment);
    network->equipment = equipment;
    return network;
}

bool scenario_load_profile(const struct scenario_options *options, struct profile *profile,
                           char **document, struct error *error)
{
    const char *name = options->profile ? options->profile : DEFAULT_PROFILE;
    if (!names_saved_state("profile", name))
        return profile_load(name, &options->overrides, profile, document, error);
    struct system saved;
    if (!saved_state_read(name, &saved, error))
        return false;
    bool ok =
        profile_parse(saved.profile_document, name, &options->overrides, profile, document, error);
    network_destroy(saved.network);
    free(saved.profile_document);
    return ok;
}

static bool load_profile(struct scenario *scenario, const struct scenario_options *options,
                         struct error *error)
{
    if (scenario->profile_document)
        return scenario_read_profile(scenario->profile_document, &scenario->profile, error);
    struct scenario_options named = *options;
    if (!named.profile && names_saved_state("network", named.network)) {
        named.profile = named.network;
        log_info("%s: its profile is taken too, since no other is named", named.profile);
    }
    return scenario_load_profile(&named, &scenario->profile, &scenario->profile_document, error);
}

bool scenario_load_system(struct scenario *scenario, const struct scenario_options *options,
                          struct error *error)
{
    if (!load_profile(scenario, options, error))
        return false;
    if (scenario->network)
        return true;
    scenario->network = scenario_load_network(options, scenario->profile.qot, error);
    if (!scenario->network ||
        !profile_take_modes(&scenario->profile, &scenario->profile_document,
                            scenario->network->equipment, options->transceiver, error))
        return false;
    scenario_log_notices(scenario->network, &scenario->profile,
                         options->network ? options->network : DEFAULT_NETWORK);
    if (options->equipment && !scenario->network->equipment)
        log_info("%s: without --qot equipment or --transceiver, only the fibre types of a GNPy "
                 "network are taken from it",
                 options->equipment);
    return true;
}

bool scenario_read_max_moves(const struct scenario_options *options, uint32_t *max_moves,
                             struct error *error)
{
    uint64_t count = 0;
    if (options->max_moves &&
        !number_parse_whole(options->max_moves, "--max-moves", 0, REQUEST_MAX_MOVES, &count, error))
        return fail_usage(error);
    *max_moves = (uint32_t)count;
    return true;
}

bool scenario_load(struct scenario *scenario, const struct scenario_options *options,
                   struct error *error)
{
    if (!scenario_read_max_moves(options, &scenario->max_moves, error))
        return false;
    scenario->seed = 1;
    if (options->seed &&
        !number_parse_whole(options->seed, "--seed", 0, INT64_MAX, &scenario->seed, error))
        return fail_usage(error);
    return scenario_load_system(scenario, options, error) && load_plugins(scenario, options, error);
}

void scenario_free(struct scenario *scenario)
{
    catalog_destroy(scenario->catalog);
    network_destroy(scenario->network);
    free(scenario->profile_document);
}
