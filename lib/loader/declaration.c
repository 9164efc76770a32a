#include "declaration.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "text.h"

bool declaration_is_identifier(const char *name)
{
    return name && *name && strlen(name) <= 32 &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")];
}

static bool is_prose(const char *text)
{
    struct error ignored;
    return text && text_check_name(text, "", &ignored);
}

static bool check_parameter(const struct lp_parameter *parameter, struct error *error)
{
    if (!declaration_is_identifier(parameter->name) || !is_prose(parameter->help))
        return fail(error, ERROR_PLUGIN, "a parameter needs a lower-case name and a line of help");
    if (parameter->type > LP_CHOICE)
        return fail(error, ERROR_PLUGIN, "parameter %s has an unknown type", parameter->name);
    double minimum = parameter->minimum, maximum = parameter->maximum, initial = parameter->initial;
    if (parameter->type == LP_CHOICE) {
        size_t count = 0;
        for (; parameter->choices && parameter->choices[count]; count++) {
            if (!declaration_is_identifier(parameter->choices[count]))
                return fail(error, ERROR_PLUGIN,
                            "parameter %s has a choice that is not a "
                            "lower-case word",
                            parameter->name);
        }
        minimum = 0;
        maximum = (double)count - 1;
    }
    if (!(isfinite(minimum) && isfinite(maximum) && minimum <= initial && initial <= maximum) ||
        (parameter->type != LP_REAL && initial != floor(initial)))
        return fail(error, ERROR_PLUGIN, "parameter %s needs a finite range that holds its default",
                    parameter->name);
    return true;
}

static bool copy_parameters(struct catalog_entry *entry, struct error *error)
{
    size_t stride = entry->plugin.parameter_size;
    for (const char *at = (const char *)entry->plugin.parameters; at; at += stride) {
        struct lp_parameter parameter = {0};
        memcpy(&parameter, at, stride);
        if (!parameter.name)
            break;
        if (entry->parameter_count == LP_MAX_PARAMETERS)
            return fail(error, ERROR_PLUGIN, "it has more than %d parameters", LP_MAX_PARAMETERS);
        if (!check_parameter(&parameter, error))
            return false;
        entry->parameters[entry->parameter_count++] = parameter;
    }
    return true;
}

bool declaration_check(struct catalog_entry *entry, bool planner, struct error *error)
{
    const struct lp_plugin *plugin = &entry->plugin;
    bool has_function = planner ? entry->planner.plan != NULL : plugin->place != NULL;
    if (!declaration_is_identifier(plugin->name) || !is_prose(plugin->summary) || !has_function)
        return fail(error, ERROR_PLUGIN,
                    "it needs a lower-case name, a line of summary and a %s function",
                    planner ? "plan" : "place");
    return copy_parameters(entry, error);
}

void declaration_refuse(struct catalog_entry *entry, struct error *cause)
{
    error_prefix(cause, "plugin %s is refused", entry->file);
    entry->refusal = xstrdup(cause->message);
}
