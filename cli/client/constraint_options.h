/* The options for constraints, which setup and edit share. */
#pragma once

#include <jansson.h>

#include "options.h"

/* As typed. */
struct constraint_options {
    struct words avoid_nodes, avoid_links, avoid_groups, via;
    const char *max_km, *max_hops, *max_latency, *disjoint_from, *margin;
    const char *low_thz, *high_thz, *slots, *core, *modulation, *mode;
};

/* Entries for a table of option_spec. */
/* clang-format off */
#define CONSTRAINT_OPTIONS(typed)                                                                  \
    {"avoid-node", "NODE", "may be repeated, like the next three", .list = &(typed).avoid_nodes},  \
    {"avoid-link", "LINK", "a link's name, like A--B", .list = &(typed).avoid_links},              \
    {"avoid-srlg", "GROUP", "a shared-risk group", .list = &(typed).avoid_groups},                 \
    {"via", "NODE", "pass these nodes, in order", .list = &(typed).via},                           \
    {"max-km", "KM", "the longest route", .text = &(typed).max_km},                                \
    {"max-hops", "N", "the most links", .text = &(typed).max_hops},                                \
    {"max-latency", "MS", "the most delay in the fibre, one way", .text = &(typed).max_latency},   \
    {"disjoint-from", "ID|NAME", "share no link or risk group with that lightpath",                \
     .text = &(typed).disjoint_from},                                                              \
    {"min-margin", "DB", "GSNR beyond the required", .text = &(typed).margin},                     \
    {"low-thz", "THZ", "lie above this frequency", .text = &(typed).low_thz},                      \
    {"high-thz", "THZ", "and below this", .text = &(typed).high_thz},                              \
    {"slots", "N", "be this many slots wide", .text = &(typed).slots},                             \
    {"core", "N", "use this core", .text = &(typed).core},                                         \
    {"modulation", "FORMAT", "use this format", .text = &(typed).modulation},                      \
    {"mode", "MODE", "use this mode of the transceivers", .text = &(typed).mode}
/* clang-format on */

/* Refuses a limit of 0. To the daemon that is none, which is not what typing it means. */
bool constraint_options_check(const struct constraint_options *typed, struct error *error);

/* Returns the fields of the API's Constraints. */
json_t *constraint_options_fields(const struct constraint_options *typed);
