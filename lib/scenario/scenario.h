/* The options that say what an engine runs on, common to the daemon and the offline commands. */
#pragma once

#include "loader.h"
#include "network.h"
#include "options.h"
#include "profile_file.h"

#define DEFAULT_NETWORK "germany"
#define DEFAULT_PROFILE "default"
#define DEFAULT_ALGORITHM "auto"

/* As typed. NULL stands for the default. */
struct scenario_options {
    const char *network, *equipment, *transceiver, *default_km, *profile, *seed, *max_moves;
    struct profile_overrides overrides;
    struct words plugin_dirs;
    bool copy_plugins; /* see catalog_load */
};

/* Entries for a table of option_spec. */
/* clang-format off */
#define SYSTEM_OPTIONS(options)                                                                    \
    {"network", "NAME|FILE", "nsfnet, usnet, cost239, germany (default), europe or a file",       \
     .text = &(options).network},                                                                  \
    {"profile", "NAME|FILE", "default, openroadm, openzr, fixed-50, c+l, cala, a3g, rsacs, "      \
                             "deeprmsa, planning, planning-1 or a file",                          \
     .text = &(options).profile},                                                                  \
    {"slots", "N", "override the profile's slots", .text = &(options).overrides.slots},            \
    {"cores", "N", "override the profile's cores", .text = &(options).overrides.cores},            \
    {"qot", "MODEL", "override the profile's QoT model: reach, gn, gn-live or equipment",           \
     .text = &(options).overrides.qot},                                                            \
    {"crosstalk", "on|off", "override whether crosstalk between cores is checked",                 \
     .text = &(options).overrides.crosstalk},                                                      \
    {"equipment", "FILE", "GNPy's equipment file, for --qot equipment and for fibre types",        \
     .text = &(options).equipment},                                                                \
    {"transceiver", "TYPE", "take the modes of this transceiver in that file",                     \
     .text = &(options).transceiver},                                                              \
    {"default-km", "KM", "the length of links that have neither a length nor coordinates",         \
     .text = &(options).default_km}

#define SCENARIO_OPTIONS(options)                                                                  \
    SYSTEM_OPTIONS(options),                                                                       \
    {"seed", "N", "seed of the random numbers (default 1)", .text = &(options).seed},              \
    {"plugin-dir", "DIR", "load plugins from DIR too; may be repeated",                            \
     .list = &(options).plugin_dirs}

#define MOVES_OPTION(options)                                                                      \
    {"max-moves", "N", "move up to N lightpaths to admit or restore one (default 0)",              \
     .text = &(options).max_moves}
/* clang-format on */

struct scenario {
    struct network *network;
    struct profile profile;
    char *profile_document;
    uint64_t seed;
    uint32_t max_moves;
    struct catalog *catalog;
};

/* Loads everything into a zeroed `scenario`, but keeps a network or profile document that is
 * already there. Warns of each plugin that is refused. Call scenario_free whatever it returns. */
bool scenario_load(struct scenario *scenario, const struct scenario_options *options,
                   struct error *error);
void scenario_free(struct scenario *scenario);

bool scenario_read_max_moves(const struct scenario_options *options, uint32_t *max_moves,
                             struct error *error);

/* Reads a profile that a control or a database has kept as a document. */
bool scenario_read_profile(const char *document, struct profile *profile, struct error *error);

/* The same without the plugins. */
bool scenario_load_system(struct scenario *scenario, const struct scenario_options *options,
                          struct error *error);

/* The two parts on their own, for the caller to free. Each may also be named by an export or a
 * database, which this process must not own. The network has its equipment if the QoT model `qot`
 * or the options need that; the profile has yet to take its modes from there. */
struct network *scenario_load_network(const struct scenario_options *options, enum qot_model qot,
                                      struct error *error);
bool scenario_load_profile(const struct scenario_options *options, struct profile *profile,
                           char **document, struct error *error);

/* Whether the equipment file that the options name is to be kept with the network. */
static inline bool scenario_keeps_equipment(const struct scenario_options *options,
                                            enum qot_model qot)
{
    return options->equipment && (qot == QOT_EQUIPMENT || options->transceiver);
}
