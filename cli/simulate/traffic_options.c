#include "traffic_options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "demand_file.h"
#include "number.h"
#include "quantity.h"

static bool parse_bound(const char *text, const char *what, uint32_t minimum, uint32_t *bound,
                        struct error *error)
{
    double gbps;
    if (!quantity_parse_rate(text, what, &gbps, error))
        return false;
    if (gbps < minimum || gbps > MAX_GBPS || gbps != floor(gbps))
        return fail(error, ERROR_INVALID, "%s must be a whole number from %u to %d, not %.15g",
                    what, minimum, MAX_GBPS, gbps);
    *bound = (uint32_t)gbps;
    return true;
}

static bool parse_range(const char *least, const char *most, struct traffic_mix *mix,
                        struct error *error)
{
    return parse_bound(least, "the start of --rates", 1, &mix->least_gbps, error) &&
           parse_bound(most, "the end of --rates", mix->least_gbps, &mix->most_gbps, error);
}

static bool parse_rates(const char *text, struct traffic_mix *mix, struct error *error)
{
    char copy[2048], *rest = copy;
    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy)
        return fail(error, ERROR_LIMIT, "--rates is longer than %zu bytes", sizeof copy - 1);
    mix->rate_count = 0;
    char *dash = strstr(copy, "..");
    if (!dash && *copy)
        dash = strpbrk(copy + 1, "-:");
    if (dash) { /* 25-100, 25:100 or 25..100 */
        char *most = dash + (*dash == '.' ? 2 : 1);
        *dash = '\0';
        return parse_range(copy, most, mix, error);
    }
    for (char *item; (item = strsep(&rest, ","));) {
        if (mix->rate_count == PROFILE_MAX_RATES)
            return fail(error, ERROR_LIMIT, "--rates has more than %d rates", PROFILE_MAX_RATES);
        double *rate = &mix->rates_gbps[mix->rate_count++];
        if (!quantity_parse_rate(text_trim(item), "--rates", rate, error) ||
            !demand_check_rate(*rate, error))
            return false;
    }
    return true;
}

static bool add_priority(const char *text, struct traffic_model *model, struct error *error)
{
    if (model->priority_count == TRAFFIC_MAX_PRIORITIES)
        return fail(error, ERROR_LIMIT, "--priorities has more than %d", TRAFFIC_MAX_PRIORITIES);
    double number;
    return number_parse(text, "--priorities", &number, error) &&
           demand_take_priority(number, &model->priorities[model->priority_count++], error);
}

static bool parse_priorities(const char *text, struct traffic_model *model, struct error *error)
{
    char *copy = xstrdup(text);
    bool ok = true;
    for (char *rest = copy; ok && rest;)
        ok = add_priority(strsep(&rest, ","), model, error);
    free(copy);
    return ok;
}

static bool parse_outages(const struct traffic_options *options, struct traffic_model *model,
                          struct error *error)
{
    if (!options->mtbf != !options->mttr)
        return fail(error, ERROR_USAGE, "give both --mtbf and --mttr");
    return !options->mtbf ||
           (number_parse_between(options->mtbf, "--mtbf", model->mean_holding / 100, 1e15,
                                 &model->mean_up, error) &&
            number_parse_between(options->mttr, "--mttr", 1e-6, 1e15, &model->mean_down, error));
}

bool traffic_options_apply(const struct traffic_options *options, const struct scenario *scenario,
                           struct traffic_model *model, struct error *error)
{
    *model = (struct traffic_model){
        .mix = scenario->profile.traffic,
        .mean_holding = 1,
        .node_count = scenario->network->node_count,
        .protect = options->protect,
    };
    if (options->bidirectional && options->unidirectional)
        return fail(error, ERROR_USAGE, "give either --bidirectional or --unidirectional");
    if (options->bidirectional || options->unidirectional)
        model->mix.bidirectional = options->bidirectional;
    unsigned holding = model->mix.holding;
    bool ok =
        (!options->rates || parse_rates(options->rates, &model->mix, error)) &&
        (!options->priorities || parse_priorities(options->priorities, model, error)) &&
        (!options->holding ||
         text_choose(options->holding, "--holding", holding_names, &holding, error)) &&
        (!options->mean_holding || number_parse_between(options->mean_holding, "--mean-holding",
                                                        1e-3, 1e9, &model->mean_holding, error));
    model->mix.holding = holding;
    if (!ok || !parse_outages(options, model, error))
        return fail_usage(error);
    struct demand_list weights = {0};
    ok = !options->matrix || demand_list_read(&weights, options->matrix, scenario->network, error);
    traffic_model_weigh(model, weights.items, weights.count);
    return ok;
}

bool traffic_parse_load(const char *text, double *load, struct error *error)
{
    return number_parse_between(text, "--load", TRAFFIC_LEAST_LOAD, TRAFFIC_MOST_LOAD, load,
                                error) ||
           fail_usage(error);
}
