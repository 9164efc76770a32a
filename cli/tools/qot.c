/* lightpath qot */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "json_text.h"
#include "qot_commands.h"
#include "route_report.h"
#include "tool_commands.h"

static bool names_system(const struct route_options *typed)
{
    const struct scenario_options *system = &typed->system;
    return system->network || system->profile || system->equipment || system->transceiver ||
           system->default_km || profile_is_overridden(&system->overrides) || typed->mode;
}

/* `text` has commas between its nodes, or else ">". */
static json_t *explain_route(const char *text, const struct route_options *typed,
                             struct error *error)
{
    const char *separator = strchr(text, '>') ? ">" : ",";
    const char **nodes = xcalloc(strlen(text) + 2, sizeof *nodes);
    char *copy = xstrdup(text), *rest = copy;
    for (size_t i = 0; rest; i++)
        nodes[i] = text_trim(strsep(&rest, separator));
    json_t *report = qot_route(nodes, typed, error);
    free(copy);
    free(nodes);
    return report;
}

int command_qot(char **argv)
{
    bool as_json = false;
    struct route_options typed = {0};
    const struct usage usage = {
        "lightpath qot", "route NODE,NODE,... | line FILE",
        "route explains a route, element by element and mode by mode. With --equipment the model\n"
        "is equipment, unless --qot says otherwise.\n\n"
        "line works out the noise of each channel on a line of equal spans. FILE is JSON like:\n"
        "  {\"spans\": 10, \"span_km\": 80, \"loss_db_km\": 0.2, \"dispersion_ps_nm_km\": 16.7,\n"
        "   \"gamma_per_w_km\": 1.27, \"nf_db\": 5, \"channels\": [[193.4, 32, 0]]}\n"
        "A channel is its centre in THz, symbol rate in GBd and launch power in dBm. For Raman\n"
        "scattering between the channels, put these in place of loss_db_km and nf_db:\n"
        "  \"slope_ps_nm2_km\": 0.058, \"raman_slope_per_w_km_thz\": 0.028,\n"
        "  \"bands\": [{\"low_thz\": 186, \"high_thz\": 190.8, \"nf_db\": 6, \"loss_db_km\": 0.2}]",
        2, 2};
    const struct option_spec options[] = {
        ROUTE_OPTIONS(typed),
        {"json", NULL, "print JSON", .flag = &as_json},
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    bool is_route =
        options_action(&usage, operands.items[0], (const char *[]){"line", "route", NULL});
    if (!is_route && names_system(&typed))
        return options_report(
            &(struct error){ERROR_USAGE, .message = "line takes all its settings from its FILE"});
    struct error error;
    json_t *result = is_route ? explain_route(operands.items[1], &typed, &error)
                              : qot_line(operands.items[1], as_json ? NULL : stdout, &error);
    if (!result)
        return options_report(&error);
    if (as_json)
        json_text_write(json_incref(result), stdout, true);
    else if (is_route)
        route_report_print(result);
    json_decref(result);
    return EXIT_SUCCESS;
}
