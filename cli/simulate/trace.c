/* lightpath trace */
#include <stdlib.h>

#include "number.h"
#include "outages.h"
#include "simulate_commands.h"
#include "trace_file.h"
#include "traffic_options.h"

static void write_trace(const struct scenario *scenario, const struct traffic_model *model,
                        uint64_t requests)
{
    struct traffic traffic;
    traffic_start(&traffic, model, scenario->seed, 0);
    struct outages outages;
    outages_start(&outages, model, scenario->network, scenario->seed, 0);
    struct trace_columns optional = {.directions = model->mix.bidirectional,
                                     .protection = model->protect,
                                     .priorities = model->priority_count > 0,
                                     .events = model->mean_up > 0};
    trace_write_header(stdout, optional);
    for (uint64_t i = 0; i < requests && !ferror(stdout); i++) {
        struct arrival arrival, event;
        traffic_next(&traffic, &arrival);
        while (outages.next_time <= arrival.time) {
            outages_next(&outages, &event);
            trace_write(stdout, scenario->network, &event, optional);
        }
        trace_write(stdout, scenario->network, &arrival, optional);
    }
    outages_free(&outages);
}

int command_trace(char **argv)
{
    struct scenario_options common = {0};
    struct traffic_options shape = {0};
    const char *load = NULL, *requests_text = NULL, *algorithm = NULL;
    const struct usage usage = {
        "lightpath trace", "--load E --requests N",
        "Writes random requests as CSV to standard output, for \"lightpath replay\".\n"
        "What the options leave open comes from the profile.",
        0, 0};
    const struct option_spec options[] = {
        {"load", "E", "Erlang offered to the whole network", .text = &load},
        {"requests", "N", "how many", .text = &requests_text},
        TRAFFIC_OPTIONS(shape),
        SCENARIO_OPTIONS(common),
        {"algorithm", "NAME", "has no effect: traffic is the same for all", .text = &algorithm},
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});

    struct scenario scenario = {0};
    struct traffic_model model = {0};
    struct error error;
    uint64_t requests;
    bool ok =
        ((load && requests_text) || fail(&error, ERROR_USAGE, "give --load and --requests")) &&
        (number_parse_whole(requests_text, "--requests", 1, TRAFFIC_MAX_REQUESTS, &requests,
                            &error) ||
         fail_usage(&error)) &&
        scenario_load(&scenario, &common, &error) &&
        traffic_options_apply(&shape, &scenario, &model, &error) &&
        traffic_parse_load(load, &model.load, &error);
    if (ok)
        write_trace(&scenario, &model, requests);
    traffic_model_free(&model);
    scenario_free(&scenario);
    return ok ? EXIT_SUCCESS : options_report(&error);
}
