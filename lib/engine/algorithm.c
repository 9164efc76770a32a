#include "algorithm.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "number.h"
#include "text.h"

static bool parse_value(const struct lp_parameter *parameter, const char *text, double *value,
                        struct error *error)
{
    if (parameter->type == LP_CHOICE) {
        unsigned index;
        bool known = text_choose(text, parameter->name, parameter->choices, &index, error);
        *value = index;
        return known;
    }
    if (!number_parse_between(text, parameter->name, parameter->minimum, parameter->maximum, value,
                              error))
        return false;
    if (parameter->type == LP_INTEGER && *value != floor(*value))
        return fail(error, ERROR_INVALID, "%s must be a whole number, not %.60s", parameter->name,
                    text);
    return true;
}

/* Parses one KEY=VALUE. `given` has a bit for each parameter set so far. */
static bool parse_setting(struct algorithm *algorithm, char *setting, uint32_t *given,
                          struct error *error)
{
    const struct catalog_entry *entry = algorithm->entry;
    char *value = setting, known[512] = "";
    const char *key = text_trim(strsep(&value, "="));
    for (uint32_t i = 0; i < entry->parameter_count; i++) {
        text_append_item(known, sizeof known, entry->parameters[i].name);
        if (strcmp(entry->parameters[i].name, key) != 0)
            continue;
        if (!value)
            return fail(error, ERROR_INVALID, "%s needs a value, as in %s=VALUE", key, key);
        if (*given >> i & 1)
            return fail(error, ERROR_INVALID, "%s is given twice", key);
        *given |= 1U << i;
        return parse_value(&entry->parameters[i], text_trim(value), &algorithm->parameters[i],
                           error);
    }
    return fail(error, ERROR_INVALID, "no parameter \"%.60s\"; it has %s", key,
                *known ? known : "none");
}

void algorithm_format_value(const struct lp_parameter *parameter, double value, char *out,
                            size_t size)
{
    if (parameter->type == LP_CHOICE)
        snprintf(out, size, "%s", parameter->choices[(size_t)value]);
    else
        snprintf(out, size, "%.15g", value);
}

static char *shortest_spelling(const struct algorithm *algorithm)
{
    const struct catalog_entry *entry = algorithm->entry;
    char text[2 * ALGORITHM_MAX_TEXT], value[64];
    snprintf(text, sizeof text, "%s", entry->name);
    for (uint32_t i = 0; i < entry->parameter_count; i++) {
        if (algorithm->parameters[i] == entry->parameters[i].initial)
            continue;
        algorithm_format_value(&entry->parameters[i], algorithm->parameters[i], value,
                               sizeof value);
        text_append(text, sizeof text, "%c%s=%s", strchr(text, ':') ? ',' : ':',
                    entry->parameters[i].name, value);
    }
    return xstrdup(text);
}

static bool parse(struct algorithm *algorithm, const struct catalog *catalog, const char *text,
                  struct error *error)
{
    char copy[ALGORITHM_MAX_TEXT + 1], *rest = copy;
    if (snprintf(copy, sizeof copy, "%s", text) > ALGORITHM_MAX_TEXT)
        return fail(error, ERROR_LIMIT, "the algorithm is longer than the limit of %d bytes",
                    ALGORITHM_MAX_TEXT);
    algorithm->entry = catalog_find(catalog, text_trim(strsep(&rest, ":")), error);
    if (!algorithm->entry)
        return false;
    for (uint32_t i = 0; i < algorithm->entry->parameter_count; i++)
        algorithm->parameters[i] = algorithm->entry->parameters[i].initial;
    for (uint32_t given = 0; rest;) {
        if (!parse_setting(algorithm, strsep(&rest, ","), &given, error))
            return fail_in(error, "algorithm %s", algorithm->entry->name);
    }
    return true;
}

struct algorithm *algorithm_create(const struct catalog *catalog, const char *text,
                                   struct error *error)
{
    struct algorithm parsed = {0};
    if (!parse(&parsed, catalog, text, error))
        return NULL;
    parsed.text = shortest_spelling(&parsed);
    return xmemdup(&parsed, sizeof parsed);
}

bool algorithm_start(struct algorithm *algorithm, const struct lp_network *network,
                     struct error *error)
{
    const struct lp_plugin *plugin = &algorithm->entry->plugin;
    if (algorithm->entry->start) {
        algorithm->state =
            algorithm->entry->start(algorithm->entry, network, algorithm->parameters, error);
        if (!algorithm->state)
            return false;
    } else if (plugin->create) {
        algorithm->state = plugin->create(network, algorithm->parameters);
        if (!algorithm->state)
            return fail(error, ERROR_PLUGIN, "plugin %s could not start on this network",
                        plugin->name);
    }
    algorithm->started = true;
    return true;
}

void algorithm_stop(struct algorithm *algorithm)
{
    if (!algorithm)
        return;
    if (algorithm->state && algorithm->entry->plugin.destroy)
        algorithm->entry->plugin.destroy(algorithm->state);
    algorithm->state = NULL;
    algorithm->started = false;
    algorithm->requests = 0;
}

void algorithm_destroy(struct algorithm *algorithm)
{
    algorithm_stop(algorithm);
    free(algorithm ? algorithm->text : NULL);
    free(algorithm);
}
