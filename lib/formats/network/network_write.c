/* Networks to files. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "csv_row.h"
#include "json_text.h"
#include "log.h"
#include "network_file.h"
#include "text.h"

/* RFC 7951 has decimals in quotes. */
static void set_decimal(json_t *object, const char *key, double value)
{
    char text[64];
    size_t end = (size_t)snprintf(text, sizeof text, "%.6f", value);
    while (text[end - 1] == '0')
        end--;
    if (!isnan(value))
        json_object_set_new(object, key, json_stringn(text, end - (text[end - 1] == '.')));
}

static void add_span_params(json_t *object, const struct span_params *params)
{
    for (int i = 0; i < SPAN_VALUES; i++)
        set_decimal(object, span_fields[i].name, params->values[i]);
}

static void set_text(json_t *object, const char *key, const char *text)
{
    if (text)
        json_object_set_new(object, key, json_string(text));
}

static void set_optional(json_t *object, const char *key, struct optional count)
{
    if (count.given)
        json_object_set_new(object, key, json_integer(count.value));
}

static json_t *add_fibre(json_t *object, const struct fibre *fibre)
{
    set_decimal(object, "km", fibre->length_m / 1000.0);
    if (fibre->slots)
        json_object_set_new(object, "slots", json_integer(fibre->slots));
    if (fibre->cores)
        json_object_set_new(object, "cores", json_integer(fibre->cores));
    set_text(object, "elements", fibre->elements);
    if (fibre->section_count == 1)
        add_span_params(object, &fibre->sections[0].params);
    if (fibre->section_count <= 1)
        return object;
    json_t *sections = json_array();
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        json_t *section = json_pack("{si}", "number", i + 1);
        set_decimal(section, "km", fibre->sections[i].length_m / 1000.0);
        add_span_params(section, &fibre->sections[i].params);
        json_array_append_new(sections, section);
    }
    json_object_set_new(object, "section", sections);
    return object;
}

static bool is_symmetric(const struct link *link)
{
    return fibre_same(&link->fibres[0], &link->fibres[1]);
}

static json_t *bands_json(const char *bands)
{
    json_t *names = json_array();
    for (size_t length; *bands; bands += length + (bands[length] == ' ')) {
        length = strcspn(bands, " ");
        json_array_append_new(names, json_stringn(bands, length));
    }
    return names;
}

static json_t *link_json(const struct network *network, const struct link *link)
{
    json_t *object =
        json_pack("{ss ss ss}", "name", link->name, "a", network->nodes[link->ends[0]].name, "b",
                  network->nodes[link->ends[1]].name);
    add_fibre(object, &link->fibres[0]);
    if (link->one_way)
        json_object_set_new(object, "one-way", json_true());
    else if (!is_symmetric(link))
        json_object_set_new(object, "reverse",
                            add_fibre(json_pack("{sb}", "standalone", true), &link->fibres[1]));
    if (link->bands)
        json_object_set_new(object, "band", bands_json(link->bands));
    json_t *groups = json_array();
    for (size_t i = 0; i < link->risk_group_count; i++)
        json_array_append_new(groups, json_string(link->risk_groups[i]));
    if (link->risk_group_count)
        json_object_set(object, "srlg", groups);
    json_decref(groups);
    return object;
}

void network_write_native(const struct network *network, FILE *out)
{
    json_t *nodes = json_array(), *links = json_array();
    for (const struct node *node = network->nodes; node < network->nodes + network->node_count;
         node++) {
        if (node->removed)
            continue;
        json_t *object = json_pack("{ss}", "name", node->name);
        if (node->located) {
            set_decimal(object, "latitude", node->latitude);
            set_decimal(object, "longitude", node->longitude);
        }
        set_optional(object, "transceivers", node->transceivers);
        set_optional(object, "regenerators", node->regenerators);
        set_text(object, "roadm", node->roadm);
        json_array_append_new(nodes, object);
    }
    for (uint32_t i = 0; i < network->link_count; i++) {
        if (!network->links[i].removed)
            json_array_append_new(links, link_json(network, &network->links[i]));
    }
    json_text_write(json_pack("{s{ss ss* so so ss*}}", "lightpath-network:network", "name",
                              network->name, "description",
                              *network->description ? network->description : NULL, "node", nodes,
                              "link", links, "equipment", network->equipment),
                    out, true);
}

char *network_to_document(const struct network *network)
{
    char *text = NULL;
    size_t size;
    FILE *out = must(open_memstream(&text, &size));
    network_write_native(network, out);
    fclose(out);
    return must(text);
}

static void write_number_cell(FILE *out, double value)
{
    if (isnan(value))
        fputc(',', out);
    else
        fprintf(out, ",%.15g", value);
}

/* The columns that are written only if some link needs them. */
struct extra_columns {
    bool span_params, bands;
};

static void write_row(const struct network *network, uint32_t index, struct extra_columns extra,
                      FILE *out)
{
    const struct link *link = &network->links[lp_link_of(index)];
    const struct fibre *fibre = network_fibre(network, index);
    char groups[LINK_MAX_RISK_GROUPS * 256] = "";
    for (size_t i = 0; i < link->risk_group_count; i++) {
        text_append(groups, sizeof groups, "%s%s", i ? ";" : "", link->risk_groups[i]);
        if (strpbrk(link->risk_groups[i], ";|, "))
            log_warning("in CSV the risk group \"%s\" reads as several", link->risk_groups[i]);
    }
    csv_write_text(out, network_fibre_start(network, index));
    fputc(',', out);
    csv_write_text(out, network_fibre_end(network, index));
    write_number_cell(out, fibre->length_m / 1000.0);
    write_number_cell(out, fibre->slots ? fibre->slots : (double)NAN);
    write_number_cell(out, fibre->cores ? fibre->cores : (double)NAN);
    for (const char *const *cell =
             (const char *[]){groups, link->name, link->one_way ? "yes" : "", NULL};
         *cell; cell++) {
        fputc(',', out);
        csv_write_text(out, *cell);
    }
    if (extra.bands) {
        fputc(',', out);
        csv_write_text(out, link->bands ? link->bands : "");
    }
    for (int i = 0; extra.span_params && i < SPAN_VALUES; i++)
        write_number_cell(out, fibre->section_count == 1 ? fibre->sections[0].params.values[i]
                                                         : (double)NAN);
    fputc('\n', out);
}

static void warn_of_losses(const struct network *network)
{
    bool *linked = xcalloc(network->node_count, sizeof *linked);
    uint32_t varied = 0, alone = 0;
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++) {
        linked[network->links[lp_link_of(fibre)].ends[fibre % 2]] = true;
        varied += network_fibre(network, fibre)->section_count > 1;
    }
    for (uint32_t node = 0; node < network->node_count; node++)
        alone += !linked[node];
    free(linked);
    if (varied)
        log_warning("CSV cannot hold the sections of %u fibres; JSON keeps them", varied);
    if (network->equipment)
        log_warning("CSV cannot hold the equipment; JSON keeps it");
    if (alone)
        log_warning("CSV cannot hold %u nodes without links; JSON keeps them", alone);
}

void network_write_csv(const struct network *network, FILE *out)
{
    struct extra_columns extra = {0};
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++) {
        extra.span_params |= network_fibre(network, fibre)->section_count == 1;
        extra.bands |= network->links[lp_link_of(fibre)].bands != NULL;
    }
    warn_of_losses(network);
    fputs("a,b,km,slots,cores,srlg,link_name,one_way", out);
    if (extra.bands)
        fputs(",bands", out);
    for (int i = 0; extra.span_params && i < SPAN_VALUES; i++)
        fprintf(out, ",%s", span_fields[i].name);
    fputc('\n', out);
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++) {
        if (fibre % 2 == 0 || !is_symmetric(&network->links[lp_link_of(fibre)]))
            write_row(network, fibre, extra, out);
    }
}

static void write_optional_cell(FILE *out, struct optional count)
{
    write_number_cell(out, count.given ? count.value : (double)NAN);
}

void network_write_nodes_csv(const struct network *network, FILE *out)
{
    const struct node *end = network->nodes + network->node_count;
    bool any_limits = false;
    for (const struct node *node = network->nodes; node < end; node++)
        any_limits |= node_has_limits(node);
    fputs(any_limits ? "name,lat,lon,transceivers,regenerators\n" : "name,lat,lon\n", out);
    for (const struct node *node = network->nodes; node < end; node++) {
        if (!node->located && !node_has_limits(node))
            continue;
        csv_write_text(out, node->name);
        write_number_cell(out, node->located ? node->latitude : (double)NAN);
        write_number_cell(out, node->located ? node->longitude : (double)NAN);
        if (any_limits) {
            write_optional_cell(out, node->transceivers);
            write_optional_cell(out, node->regenerators);
        }
        fputc('\n', out);
    }
}
