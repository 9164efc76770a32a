#include "trace_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "alloc.h"
#include "csv_row.h"
#include "csv_table.h"
#include "text.h"

enum {
    TIME,
    SOURCE,
    DESTINATION,
    GBPS,
    HOLDING,
    BIDIRECTIONAL
};

static const struct csv_column columns[] = {
    [TIME] = {"time", "t arrival arrivaltime timestamp datetime date starttime", QUANTITY_SECONDS,
              true},
    [SOURCE] = {"source", CSV_SOURCE_SYNONYMS, QUANTITY_NONE, true},
    [DESTINATION] = {"destination", CSV_DESTINATION_SYNONYMS, QUANTITY_NONE, true},
    [GBPS] = {"gbps", CSV_RATE_SYNONYMS, QUANTITY_GBPS, true},
    [HOLDING] = {"holding", "holdingtime hold holdtime duration lifetime", QUANTITY_SECONDS, true},
    [BIDIRECTIONAL] = {"bidirectional", "bidir duplex", QUANTITY_NONE, false},
    {0},
};

struct trace {
    const struct network *network;
    struct input *input;
    struct csv_table *table;
    uint64_t requests;
    double last_time;
    bool timestamps;
    double origin; /* the whole seconds of the first timestamp */
};

struct trace *trace_open(const char *path, const struct network *network, struct error *error)
{
    struct trace *trace = xcalloc(1, sizeof *trace);
    trace->network = network;
    trace->input = input_open(path, error);
    trace->table = trace->input ? csv_table_open(trace->input, columns, error) : NULL;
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
    if (!trace->requests)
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
    if (trace->requests && *time < trace->last_time)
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
    return demand_find_ends(demand, trace->network, csv_table_text(table, SOURCE),
                            csv_table_text(table, DESTINATION), error) &&
           csv_table_number(table, GBPS, &demand->gbps, error) &&
           csv_table_flag(table, BIDIRECTIONAL, &demand->bidirectional, error) &&
           demand_check(demand, trace->network, error);
}

bool trace_next(struct trace *trace, struct arrival *arrival, bool *more, struct error *error)
{
    if (!csv_table_next(trace->table, more, error))
        return false;
    if (!*more)
        return true;
    *arrival = (struct arrival){0};
    if (!read_time(trace, &arrival->time, error) || !read_demand(trace, &arrival->demand, error) ||
        !read_holding(trace->table, &arrival->holding, error))
        return csv_table_blame(trace->table, error);
    trace->requests++;
    return true;
}

bool trace_check(const char *path, const struct network *network, uint64_t *requests,
                 struct error *error)
{
    struct stat status;
    *requests = 0;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return true;
    struct trace *trace = trace_open(path, network, error);
    struct arrival arrival;
    bool ok = trace != NULL, more = true;
    while (ok && more)
        ok = trace_next(trace, &arrival, &more, error);
    *requests = ok ? trace->requests : 0;
    trace_close(trace);
    return ok;
}

void trace_write_header(FILE *out, bool directions)
{
    fprintf(out, "time,source,destination,gbps,holding%s\n", directions ? ",bidirectional" : "");
}

void trace_write(FILE *out, const struct network *network, const struct arrival *arrival,
                 bool directions)
{
    const struct demand *demand = &arrival->demand;
    fprintf(out, "%.9f,", arrival->time);
    csv_write_text(out, network->nodes[demand->source].name);
    fputc(',', out);
    csv_write_text(out, network->nodes[demand->destination].name);
    fprintf(out, ",%.15g,%.9f%s\n", demand->gbps, arrival->holding,
            !directions             ? ""
            : demand->bidirectional ? ",yes"
                                    : ",no");
}
