/* lightpath network */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "json_text.h"
#include "network_file.h"
#include "options.h"
#include "output_file.h"
#include "scenario.h"
#include "table.h"
#include "text.h"
#include "tool_commands.h"
#include "topology_stats.h"

/* The least, mean and most of some numbers. */
struct spread {
    double least, sum, most, count;
};

static void spread_add(struct spread *spread, double value)
{
    spread->least = spread->count > 0 ? fmin(spread->least, value) : value;
    spread->most = fmax(spread->most, value);
    spread->sum += value;
    spread->count++;
}

static json_t *spread_json(const struct spread *spread)
{
    return json_pack("{so so so}", "least", json_text_number(spread->least), "mean",
                     json_text_number(spread->sum / spread->count), "most",
                     json_text_number(spread->most));
}

struct description {
    const struct network *network;
    struct topology_stats stats;
    struct spread degree, km; /* of nodes, and of fibres */
    uint64_t fibre_m, unjoined_pairs;
};

static struct description describe(const struct network *network)
{
    struct description about = {network, .stats = topology_stats_measure(network)};
    for (uint32_t node = 0; node < network->node_count; node++)
        spread_add(&about.degree, about.stats.degrees[node]);
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++) {
        if (network_has_fibre(network, fibre)) {
            spread_add(&about.km, network_fibre(network, fibre)->length_m / 1000.0);
            about.fibre_m += network_fibre(network, fibre)->length_m;
        }
    }
    about.unjoined_pairs =
        (uint64_t)network->node_count * (network->node_count - 1) - about.stats.joined_pairs;
    return about;
}

static void print_json(const struct description *about)
{
    const struct network *network = about->network;
    json_t *nodes = json_array(), *links = json_array();
    for (uint32_t i = 0; i < network->node_count; i++)
        json_array_append_new(nodes, json_pack("{ss si}", "name", network->nodes[i].name, "degree",
                                               about->stats.degrees[i]));
    for (uint32_t i = 0; i < network->link_count; i++) {
        const struct link *link = &network->links[i];
        json_array_append_new(links, json_pack("{ss ss ss so sb sf}", "name", link->name, "a",
                                               network_fibre_start(network, 2 * i), "b",
                                               network_fibre_end(network, 2 * i), "km",
                                               json_text_number(link->fibres[0].length_m / 1000.0),
                                               "one_way", link->one_way, "betweenness",
                                               about->stats.betweenness[i]));
    }
    json_text_write(json_pack("{ss si si so so so so sf sf sI so so}", "name", network->name,
                              "nodes", network->node_count, "links", network->link_count, "fibres",
                              json_text_number(about->km.count), "fibre_km",
                              json_text_number((double)about->fibre_m / 1000), "degree",
                              spread_json(&about->degree), "km", spread_json(&about->km),
                              "mean_route_km", about->stats.mean_route_km, "longest_route_km",
                              about->stats.longest_route_km, "unjoined_pairs",
                              (json_int_t)about->unjoined_pairs, "node_list", nodes, "link_list",
                              links),
                    stdout, true);
}

static void print_text(const struct description *about)
{
    const struct network *network = about->network;
    const struct spread *degree = &about->degree, *km = &about->km;
    struct table table = {.alignment = "ll"};
    table_add(&table, "network|%s", network->name);
    table_add(&table, "nodes|%u, of degree %.0f to %.0f, mean %.2f", network->node_count,
              degree->least, degree->most, degree->sum / degree->count);
    table_add(&table, "links|%u, of %.15g to %.15g km, mean %.2f", network->link_count, km->least,
              km->most, km->sum / km->count);
    table_add(&table, "fibres|%.0f, %.15g km in all", km->count, (double)about->fibre_m / 1000);
    table_add(&table, "shortest routes|up to %.15g km, mean %.2f", about->stats.longest_route_km,
              about->stats.mean_route_km);
    if (about->unjoined_pairs)
        table_add(&table, "without a route|%.0f ordered pairs", (double)about->unjoined_pairs);
    table_print(&table, stdout);
    putchar('\n');
    table.alignment = "lllrr";
    table_add(&table, "LINK|A|B|KM|BETWEENNESS");
    for (uint32_t i = 0; i < network->link_count; i++)
        table_add(&table, "%s%s|%s|%s|%.15g|%.4f", network->links[i].name,
                  network->links[i].one_way ? " (one way)" : "",
                  network_fibre_start(network, 2 * i), network_fibre_end(network, 2 * i),
                  network->links[i].fibres[0].length_m / 1000.0, about->stats.betweenness[i]);
    table_print(&table, stdout);
}

static void show(const struct network *network, bool json)
{
    struct description about = describe(network);
    (json ? print_json : print_text)(&about);
    topology_stats_free(&about.stats);
}

static bool write_file(const struct network *network, void (*write)(const struct network *, FILE *),
                       const char *path, const char *source, struct error *error)
{
    FILE *out = output_file_open(path, source, error);
    if (out)
        write(network, out);
    return output_file_close(out, path, out != NULL, error);
}

static bool convert(const struct network *network, const char *source, const char *path,
                    const char *format, struct error *error)
{
    unsigned csv = text_ends_with(path, ".csv") || text_ends_with(path, ".CSV");
    if (format &&
        !text_choose(format, "--format", (const char *[]){"json", "csv", NULL}, &csv, error))
        return fail_usage(error);
    if (!write_file(network, csv ? network_write_csv : network_write_native, path, source, error))
        return false;
    bool located = false;
    for (uint32_t node = 0; node < network->node_count; node++)
        located |= network->nodes[node].located || node_has_limits(&network->nodes[node]);
    if (!csv || !located || strcmp(path, "-") == 0)
        return true;
    char *beside = network_nodes_csv_path(path);
    bool ok = write_file(network, network_write_nodes_csv, beside, source, error);
    free(beside);
    return ok;
}

int command_network(char **argv)
{
    bool json = false, keep = false;
    const char *equipment = NULL, *default_km = NULL, *format = NULL;
    const struct usage usage = {
        "lightpath network", "show NAME|FILE, or convert NAME|FILE [OUT]",
        "Shows a network's size, degrees, lengths and link betweenness, or writes it in our own\n"
        "format or as CSV. Beside a CSV file, the coordinates go to NAME.nodes.csv.",
        2, 3};
    const struct option_spec options[] = {
        {"equipment", "FILE", "GNPy's equipment file, for its fibre types", .text = &equipment},
        {"keep-equipment", NULL, "keep that file and GNPy's elements, for --qot equipment",
         .flag = &keep},
        {"default-km", "KM", "the length of links that have neither a length nor coordinates",
         .text = &default_km},
        {"format", "json|csv", "to convert to (default: by the end of OUT, or json)",
         .text = &format},
        {"json", NULL, "show as JSON", .flag = &json},
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    bool converting =
        options_action(&usage, operands.items[0], (const char *[]){"show", "convert", NULL});
    if (!converting && operands.count > 2)
        return options_report(&(struct error){ERROR_USAGE, .message = "show takes one network"});
    struct error error;
    struct network *network = scenario_load_network(
        &(struct scenario_options){operands.items[1], equipment, .default_km = default_km},
        keep ? QOT_EQUIPMENT : QOT_GN, &error);
    bool ok = network != NULL;
    if (ok && converting)
        ok = convert(network, operands.items[1], operands.count > 2 ? operands.items[2] : "-",
                     format, &error);
    else if (ok)
        show(network, json);
    network_destroy(network);
    return ok ? EXIT_SUCCESS : options_report(&error);
}
