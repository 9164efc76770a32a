#include "scenario.h"

#include <math.h>
#include <stdlib.h>

#include "builtin.h"
#include "log.h"
#include "network_file.h"
#include "number.h"
#include "saved_state.h"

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

struct network *scenario_load_network(const struct scenario_options *options, struct error *error)
{
    const char *name = options->network ? options->network : DEFAULT_NETWORK;
    if (!names_saved_state("network", name))
        return network_load_with(name, options->equipment, options->default_km, error);
    struct system saved;
    if (!saved_state_read(name, &saved, error))
        return NULL;
    log_info("%s: its network is taken, but none of its lightpaths, faults and reservations", name);
    free(saved.profile_document);
    return saved.network;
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

static bool sets_noise(const struct fibre *fibre)
{
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        struct span_params params = fibre->sections[i].params;
        params.values[SPAN_COUPLING_DB_KM] = NAN;
        if (!span_params_is_unset(&params))
            return true;
    }
    return false;
}

static void notice_unused_line(const struct scenario *scenario, const char *file)
{
    const struct network *network = scenario->network;
    for (uint32_t i = 0; scenario->profile.qot == QOT_REACH && i < 2 * network->link_count; i++) {
        if (network_has_fibre(network, i) && sets_noise(network_fibre(network, i))) {
            log_info("%s: the QoT model reach ignores the losses, spans and amplifiers of links; "
                     "--qot gn uses them",
                     file);
            return;
        }
    }
}

bool scenario_load(struct scenario *scenario, const struct scenario_options *options,
                   struct error *error)
{
    scenario->seed = 1;
    if (options->seed &&
        !number_parse_whole(options->seed, "--seed", 0, INT64_MAX, &scenario->seed, error))
        return fail_usage(error);
    if (!scenario->network)
        scenario->network = scenario_load_network(options, error);
    if (!scenario->network || !load_profile(scenario, options, error))
        return false;
    if (options->network)
        notice_unused_line(scenario, options->network);
    return load_plugins(scenario, options, error);
}

void scenario_free(struct scenario *scenario)
{
    catalog_destroy(scenario->catalog);
    network_destroy(scenario->network);
    free(scenario->profile_document);
}
