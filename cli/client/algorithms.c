/* lightpath algorithms */
#include <stdlib.h>

#include "client_commands.h"
#include "describe.h"
#include "loader.h"
#include "log.h"
#include "remote.h"
#include "render.h"
#include "table.h"

static json_t *parameter_json(const Lightpath__Parameter *parameter)
{
    struct enum_name type =
        render_enum(&lightpath__parameter__type__descriptor, (int)parameter->type);
    json_t *json = json_pack("{ss ss ss}", "name", parameter->name, "help", parameter->help, "type",
                             type.text);
    if (parameter->n_choices) {
        json_object_set_new(json, "default", json_string(parameter->default_value));
        json_object_set_new(json, "choices",
                            render_strings_json(parameter->choices, parameter->n_choices));
    } else {
        json_object_set_new(json, "default",
                            json_text_number(strtod(parameter->default_value, NULL)));
        json_object_set_new(json, "minimum", json_text_number(parameter->minimum));
        json_object_set_new(json, "maximum", json_text_number(parameter->maximum));
    }
    return json;
}

static json_t *algorithm_json(const Lightpath__Algorithm *algorithm)
{
    json_t *parameters = json_array();
    for (size_t i = 0; i < algorithm->n_parameters; i++)
        json_array_append_new(parameters, parameter_json(algorithm->parameters[i]));
    return json_pack("{ss ss so ss}", "name", algorithm->name, "summary", algorithm->summary,
                     "parameters", parameters, "file", algorithm->file);
}

static void print_algorithm(const Lightpath__Algorithm *algorithm)
{
    struct table table = {.alignment = "lll"};
    printf("%s: %s\n", algorithm->name, algorithm->summary);
    for (size_t i = 0; i < algorithm->n_parameters; i++) {
        const Lightpath__Parameter *parameter = algorithm->parameters[i];
        char range[512] = "";
        for (size_t j = 0; j < parameter->n_choices; j++)
            text_append_item(range, sizeof range, parameter->choices[j]);
        if (!parameter->n_choices)
            snprintf(range, sizeof range, "%.15g to %.15g", parameter->minimum, parameter->maximum);
        table_add(&table, "|%s=%s|%s (%s)", parameter->name, parameter->default_value,
                  parameter->help, range);
    }
    table_print(&table, stdout);
}

static void print_all(const Lightpath__Algorithms *all, bool as_json)
{
    json_t *list = as_json ? json_array() : NULL;
    for (size_t i = 0; i < all->n_algorithms; i++) {
        const Lightpath__Algorithm *algorithm = all->algorithms[i];
        if (*algorithm->refusal)
            log_warning("%s", algorithm->refusal);
        else if (list)
            json_array_append_new(list, algorithm_json(algorithm));
        else
            print_algorithm(algorithm);
    }
    if (list)
        json_text_write(list, stdout, true);
}

static bool print_local(const struct words *folders, bool planners, bool as_json,
                        struct error *error)
{
    struct catalog *catalog = planners
                                  ? catalog_load_planners(folders->items, folders->count, error)
                                  : catalog_load(folders->items, folders->count, false, error);
    if (!catalog)
        return false;
    struct arena arena = {0};
    print_all(describe_algorithms(&arena, catalog), as_json);
    arena_free(&arena);
    catalog_destroy(catalog);
    return true;
}

int command_algorithms(char **argv)
{
    struct remote remote = {0};
    struct words folders = {0};
    bool local = false, planners = false;
    const struct usage usage = {
        "lightpath algorithms", "",
        "Lists the daemon's algorithms, each with its parameters and their defaults.\n"
        "Choose one with --algorithm NAME:KEY=VALUE,KEY=VALUE.",
        0, 0};
    const struct option_spec options[] = {
        {"local", NULL, "list the installed ones, without a daemon", .flag = &local},
        {"plugin-dir", "DIR", "the same, with those in DIR; may be repeated", .list = &folders},
        {"planners", NULL, "list the methods of `lightpath plan` instead", .flag = &planners},
        REMOTE_OPTIONS(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    if (local || planners || folders.count)
        return remote_finish(&remote, print_local(&folders, planners, remote.json, &remote.error));
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_ALGORITHMS, NULL);
    if (reply)
        print_all(reply->algorithms, remote.json);
    return remote_finish(&remote, reply != NULL);
}
