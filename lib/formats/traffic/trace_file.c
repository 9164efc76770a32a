#include "trace_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "alloc.h"
#include "csv_row.h"
#include "csv_table.h"
#include "node_alias.h"
#include "text.h"

enum {
    TIME,
    SOURCE,
    DESTINATION,
    GBPS,
    HOLDING,
    BIDIRECTIONAL,
    PROTECT,
    PRIORITY,
    EVENT,
    LINK,
    RISK_GROUP,
};

static const struct csv_column columns[] = {
    [TIME] = {"time", "t arrival arrivaltime timestamp datetime date starttime", QUANTITY_SECONDS,
              CSV_REQUIRED},
    [SOURCE] = {"source", CSV_SOURCE_SYNONYMS, QUANTITY_NONE, CSV_SPARSE},
    [DESTINATION] = {"destination", CSV_DESTINATION_SYNONYMS, QUANTITY_NONE, CSV_SPARSE},
    [GBPS] = {"gbps", CSV_RATE_SYNONYMS, QUANTITY_GBPS, CSV_SPARSE},
    [HOLDING] = {"holding", "holdingtime hold holdtime duration lifetime", QUANTITY_SECONDS,
                 CSV_SPARSE},
    [BIDIRECTIONAL] = {"bidirectional", "bidir duplex", QUANTITY_NONE, CSV_OPTIONAL},
    [PROTECT] = {"protect", "protected", QUANTITY_NONE, CSV_OPTIONAL},
    [PRIORITY] = {"priority", "", QUANTITY_NONE, CSV_OPTIONAL},
    [EVENT] = {"event", "", QUANTITY_NONE, CSV_OPTIONAL},
    [LINK] = {"link", "", QUANTITY_NONE, CSV_OPTIONAL},
    [RISK_GROUP] = {"srlg", "riskgroup", QUANTITY_NONE, CSV_OPTIONAL},
    {0},
};

static const struct csv_layout layout = {columns, .sheets = "trace requests"};

struct trace {
    const struct network *network;
    struct input *input;
    struct csv_table *table;
    uint64_t rows, requests;
    double last_time;
    bool timestamps;
    double origin; /* the whole seconds of the first timestamp */
};

static bool can_read_twice(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && (stat(path, &status) != 0 || S_ISREG(status.st_mode));
}

static void notice_unused(const struct trace *trace)
{
    csv_table_notice(trace->table);
    input_notice_sheets(trace->input, "nodes links");
}

struct trace *trace_open(const char *path, const struct network *network, struct error *error)
{
    struct trace *trace = xcalloc(1, sizeof *trace);
    trace->network = network;
    trace->input = input_open(path, error);
    trace->table = trace->input ? csv_table_open(trace->input, &layout, error) : NULL;
    if (trace->table && !can_read_twice(path))
        notice_unused(trace);
    if (trace->table)
        return trace;
    trace_close(trace);
    return NULL;
}

void trace_close(struct trace *trace)
{
    if (!trace)
        return;
    csv_table_close(trace->table);
    input_close(trace->input);
    free(trace);
}

static bool read_time(struct trace *trace, double *time, struct error *error)
{
    const char *text = csv_table_text(trace->table, TIME);
    double whole, fraction;
    if (!trace->rows)
        trace->timestamps = quantity_parse_timestamp(text, &trace->origin, &fraction);
    if (trace->timestamps && quantity_parse_timestamp(text, &whole, &fraction))
        *time = (whole - trace->origin) + fraction;
    else if (trace->timestamps || strpbrk(text, "/:"))
        return fail(error, ERROR_INVALID,
                    "time \"%.60s\" is not understood; write all times as seconds, or all like "
                    "2026-03-01T12:00:00",
                    text);
    else if (!csv_table_number(trace->table, TIME, time, error))
        return false;
    if (trace->rows && *time < trace->last_time)
        return fail(error, ERROR_INVALID,
                    "time %s is earlier than that of the row before; sort the trace by time", text);
    trace->last_time = *time;
    return true;
}

static bool read_holding(const struct csv_table *table, double *holding, struct error *error)
{
    const char *text = csv_table_text(table, HOLDING);
    if (text_is_among(text, "inf infinite infinity forever")) {
        *holding = INFINITY;
        return true;
    }
    return csv_table_number(table, HOLDING, holding, error) &&
           (*holding >= 0 || fail(error, ERROR_INVALID, "holding %s is negative", text));
}

static bool read_demand(const struct trace *trace, struct demand *demand, struct error *error)
{
    const struct csv_table *table = trace->table;
    for (size_t column = SOURCE; column <= HOLDING; column++) {
        if (!csv_table_require(table, column, error))
            return false;
    }
    return node_alias_find_ends(demand, trace->network, csv_table_text(table, SOURCE),
                                csv_table_text(table, DESTINATION), error) &&
           csv_table_number(table, GBPS, &demand->gbps, error) &&
           csv_table_flag(table, BIDIRECTIONAL, &demand->bidirectional, error) &&
           demand_check(demand, trace->network, error);
}

static bool read_service(const struct csv_table *table, struct arrival *arrival,
                         struct error *error)
{
    double priority = 0;
    return csv_table_flag(table, PROTECT, &arrival->protect, error) &&
           (!*csv_table_text(table, PRIORITY) ||
            csv_table_number(table, PRIORITY, &priority, error)) &&
           demand_take_priority(priority, &arrival->priority, error);
}

static bool read_fault(const struct trace *trace, struct fault *fault, struct error *error)
{
    const struct network *network = trace->network;
    const char *a = csv_table_text(trace->table, SOURCE),
               *b = csv_table_text(trace->table, DESTINATION);
    const char *link = csv_table_text(trace->table, LINK),
               *group = csv_table_text(trace->table, RISK_GROUP);
    if (*link || *group || !*b) {
        if (*link)
            *fault = (struct fault){FAULT_LINK, link};
        else if (*group)
            *fault = (struct fault){FAULT_RISK_GROUP, group};
        else
            *fault = (struct fault){FAULT_NODE, a};
        return *fault->name
                   ? fault_resolve(fault, network, error)
                   : fail(error, ERROR_INVALID, "the event needs a source, a link or an srlg");
    }
    struct demand ends;
    if (!node_alias_find_ends(&ends, network, a, b, error))
        return false;
    uint32_t first = network_link_between(network, ends.source, ends.destination, 0);
    if (first == NO_INDEX)
        return fail(error, ERROR_INVALID, "no link joins %s and %s", a, b);
    *fault = (struct fault){FAULT_LINK, network->links[first].name};
    return network_link_between(network, ends.source, ends.destination, first + 1) == NO_INDEX ||
           fail(error, ERROR_INVALID,
                "several links join %s and %s; name one in the column \"link\"", a, b);
}

static bool read_row(struct trace *trace, struct arrival *arrival, struct error *error)
{
    const char *event = csv_table_text(trace->table, EVENT);
    if (!read_time(trace, &arrival->time, error))
        return false;
    if (!*event || text_is_among(event, "request setup arrival"))
        return read_demand(trace, &arrival->demand, error) &&
               read_holding(trace->table, &arrival->holding, error) &&
               read_service(trace->table, arrival, error);
    if (!text_is_among(event, "down up"))
        return fail(error, ERROR_INVALID, "event \"%.60s\" is not request, down or up", event);
    arrival->kind = text_is_among(event, "down") ? ARRIVAL_DOWN : ARRIVAL_UP;
    return read_fault(trace, &arrival->fault, error);
}

bool trace_next(struct trace *trace, struct arrival *arrival, bool *more, struct error *error)
{
    if (!csv_table_next(trace->table, more, error))
        return false;
    if (!*more)
        return true;
    *arrival = (struct arrival){0};
    if (!read_row(trace, arrival, error))
        return csv_table_blame(trace->table, error);
    trace->rows++;
    trace->requests += arrival->kind == ARRIVAL_REQUEST;
    return true;
}

bool trace_check(const char *path, const struct network *network, uint64_t *requests,
                 struct error *error)
{
    *requests = 0;
    if (!can_read_twice(path))
        return true;
    struct trace *trace = trace_open(path, network, error);
    if (trace)
        notice_unused(trace);
    struct arrival arrival;
    bool ok = trace != NULL, more = true;
    while (ok && more)
        ok = trace_next(trace, &arrival, &more, error);
    *requests = ok ? trace->requests : 0;
    trace_close(trace);
    return ok;
}

void trace_write_header(FILE *out, struct trace_columns optional)
{
    fputs("time,source,destination,gbps,holding", out);
    if (optional.directions)
        fputs(",bidirectional", out);
    if (optional.protection)
        fputs(",protect", out);
    if (optional.priorities)
        fputs(",priority", out);
    fputs(optional.events ? ",event,link\n" : "\n", out);
}

void trace_write(FILE *out, const struct network *network, const struct arrival *arrival,
                 struct trace_columns optional)
{
    const struct demand *demand = &arrival->demand;
    fprintf(out, "%.9f,", arrival->time);
    if (arrival->kind != ARRIVAL_REQUEST) {
        fprintf(out, ",,,%.*s,%s,", optional.directions + optional.protection + optional.priorities,
                ",,,", arrival->kind == ARRIVAL_DOWN ? "down" : "up");
        csv_write_text(out, arrival->fault.name);
        fputc('\n', out);
        return;
    }
    csv_write_text(out, network->nodes[demand->source].name);
    fputc(',', out);
    csv_write_text(out, network->nodes[demand->destination].name);
    fprintf(out, ",%.15g,%.9f", demand->gbps, arrival->holding);
    if (optional.directions)
        fputs(demand->bidirectional ? ",yes" : ",no", out);
    if (optional.protection)
        fputs(arrival->protect ? ",yes" : ",no", out);
    if (optional.priorities)
        fprintf(out, ",%d", arrival->priority);
    fputs(optional.events ? ",,\n" : "\n", out);
}
