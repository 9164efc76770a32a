/* The results of a simulation as a table and as CSV. */
#include "results.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "csv_row.h"

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

char *results_summary(const json_t *document)
{
    const json_t *settings = json_object_get(document, "settings");
    char traffic[512] = "";
    double runs = results_number(settings, "runs");
    double requests = results_number(settings, "requests_per_run");
    if (text_at(settings, "trace"))
        text_append(traffic, sizeof traffic, "%.0f requests of %s", requests,
                    text_at(settings, "trace"));
    else if (json_object_get(settings, "precision"))
        text_append(
            traffic, sizeof traffic,
            "runs of %.0f requests until the %g %% interval is within %g %% of the blocking",
            requests, 100 * results_number(settings, "confidence"),
            100 * results_number(settings, "precision"));
    else
        text_append(traffic, sizeof traffic, "%.0f run%s of %.0f requests, %g %% intervals", runs,
                    runs > 1 ? "s" : "", requests, 100 * results_number(settings, "confidence"));
    if (json_is_true(json_object_get(settings, "protect")))
        text_append(traffic, sizeof traffic, ", all protected");
    if (json_is_true(json_object_get(settings, "regenerate")))
        text_append(traffic, sizeof traffic, ", with regenerators");
    if (results_number(settings, "max_moves") > 0)
        text_append(traffic, sizeof traffic, ", up to %.0f moves each",
                    results_number(settings, "max_moves"));
    return xasprintf(
        "%s, profile %s (%.0f x %.0f slots, %s), %s, seed %" JSON_INTEGER_FORMAT ", lightpath %s",
        text_at(settings, "network"), text_at(settings, "profile"),
        results_number(settings, "cores"), results_number(settings, "slots"),
        text_at(settings, "qot"), traffic, json_integer_value(json_object_get(settings, "seed")),
        text_at(document, "version"));
}

char *results_warning(const json_t *document)
{
    const json_t *found = json_object_get(document, "unservable");
    if (!found)
        return NULL;
    const json_t *example = json_object_get(found, "example");
    double never = results_number(found, "at_any_rate"), tried = results_number(found, "tried");
    double others = results_number(found, "at_some_rate") - never;
    char counts[256] = "";
    text_append(counts, sizeof counts, "%.0f of %.0f node pairs%s ", never > 0 ? never : others,
                tried, tried < results_number(found, "pairs") ? " that were tried" : "");
    text_append(counts, sizeof counts, "%s",
                never > 0 ? "can never be served" : "cannot be served at the highest rate");
    if (never > 0 && others > 0)
        text_append(counts, sizeof counts, ", and %.0f more not at the highest rate", others);
    return xasprintf("%s, even on an empty network, so not all of this blocking is congestion; one "
                     "is %s to %s at %.15g Gb/s (%s)",
                     counts, text_at(example, "source"), text_at(example, "destination"),
                     results_number(example, "gbps"), text_at(example, "reason"));
}

static void add_number(struct table *table, double value, int decimals)
{
    if (isfinite(value))
        table_add(table, "%.*f", decimals, value);
    else
        table_add(table, "-");
}

/* Enough to show two digits of `value`. */
static int decimals_for(double value, int least)
{
    return value > 0 ? (int)fmin(fmax(least, 1 - floor(log10(value))), 9) : least;
}

/* An interval that is far from symmetric is given by its ends. */
static void add_estimate(struct table *table, const json_t *result, const char *key, double scale,
                         int least_decimals)
{
    double value = scale * results_number(result, key);
    struct interval ends = results_interval(result, key);
    ends = (struct interval){scale * ends.low, scale * ends.high};
    double reach = interval_reach(ends, value);
    int decimals = decimals_for(isnan(reach) ? value : reach, least_decimals);
    if (isnan(reach))
        add_number(table, value, decimals);
    else if (ends.high - ends.low > 1.75 * reach)
        table_add(table, "%.*f ± %.*f", decimals, value, decimals, reach);
    else
        table_add(table, "%.*f (%.*f to %.*f)", decimals, value, decimals, ends.low, decimals,
                  ends.high);
}

static void add_load(struct table *table, const json_t *result)
{
    double load = results_number(result, "load");
    if (json_object_get(result, "load_ci"))
        add_estimate(table, result, "load", 1, 0);
    else
        add_number(table, load, load == floor(load) ? 0 : decimals_for(load, 2));
}

/* Each with its share of the blocked requests, unless it is the only one. */
static void add_reasons(struct table *table, const json_t *result)
{
    const json_t *reasons = json_object_get(result, "blocking_by_reason");
    char text[256] = "";
    for (int outcome = OUTCOME_ACCEPTED + 1; outcome < OUTCOME_COUNT; outcome++) {
        double share =
            results_number(reasons, outcome_names[outcome]) / results_number(result, "blocking");
        if (share > 0)
            text_append_item(text, sizeof text, outcome_names[outcome]);
        if (share > 0 && share < 1)
            text_append(text, sizeof text, " %.*f %%", share < 0.01 || share > 0.99 ? 2 : 0,
                        100 * share);
    }
    table_add(table, "%s", *text ? text : "-");
}

static void add_failures(struct table *table, const json_t *counts)
{
    table_add(table, "%.0f|%.0f|%.0f", results_number(counts, "hit"),
              results_number(counts, "restored"), results_number(counts, "lost"));
}

struct table results_table(const json_t *document)
{
    const json_t *results = json_object_get(document, "results");
    bool hits = false;
    for (size_t i = 0; i < json_array_size(results); i++)
        hits |= results_number(json_array_get(results, i), "hit") > 0;
    struct table table = {.alignment = hits ? "lrrrrrrrrrrrl" : "lrrrrrrrrl"};
    table_add(&table, "ALGORITHM|LOAD|BLOCKING %%|BANDWIDTH %%|USED %%|FRAGM.|HOPS|CARRIED|µs");
    if (hits)
        table_add(&table, "HIT|RESTORED|LOST");
    table_add(&table, "BLOCKED FOR");
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        table_add(&table, "%s", text_at(result, "algorithm"));
        add_load(&table, result);
        add_estimate(&table, result, "blocking", 100, 3);
        add_estimate(&table, result, "bandwidth_blocking", 100, 3);
        add_number(&table, 100 * results_number(result, "spectrum_utilisation"), 1);
        add_number(&table, results_number(result, "fragmentation"), 3);
        add_number(&table, results_number(result, "mean_hops"), 2);
        add_number(&table, results_number(result, "carried_load"), 1);
        add_number(&table, results_number(json_object_get(result, "timing"), "latency_us"), 2);
        if (hits)
            add_failures(&table, result);
        add_reasons(&table, result);
    }
    return table;
}

struct table results_priority_table(const json_t *document)
{
    const json_t *results = json_object_get(document, "results");
    struct table table = {.alignment = "lrrrrr"};
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        const json_t *groups = json_object_get(result, "by_priority");
        for (size_t j = 0; json_array_size(groups) > 1 && j < json_array_size(groups); j++) {
            const json_t *group = json_array_get(groups, j);
            if (!table.count)
                table_add(&table, "ALGORITHM|LOAD|PRIORITY|HIT|RESTORED|LOST");
            table_add(&table, "%s", text_at(result, "algorithm"));
            add_load(&table, result);
            table_add(&table, "%.0f", results_number(group, "priority"));
            add_failures(&table, group);
        }
    }
    return table;
}

/* Copies the single values of `from` into `row`, with `prefix` before their keys. */
static void add_values(json_t *row, const char *prefix, const json_t *from)
{
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)from, key, value) {
        char name[128];
        snprintf(name, sizeof name, "%s%s", prefix, key);
        if (!json_is_object(value) && !json_is_array(value))
            json_object_set(row, name, value);
    }
}

static json_t *flat_row(const json_t *document, const json_t *result)
{
    json_t *row = json_object();
    add_values(row, "", result);
    add_values(row, "blocking_", json_object_get(result, "blocking_by_reason"));
    add_values(row, "bandwidth_blocking_", json_object_get(result, "bandwidth_blocking_by_reason"));
    add_values(row, "", json_object_get(result, "timing"));
    add_values(row, "", json_object_get(document, "settings"));
    add_values(row, "", document);
    return row;
}

static void write_row(json_t *row, bool keys, FILE *out)
{
    const char *key, *separator = "";
    json_t *value;
    json_object_foreach (row, key, value) {
        fputs(separator, out);
        separator = ",";
        if (keys || json_is_string(value))
            csv_write_text(out, keys ? key : json_string_value(value));
        else if (!json_is_null(value))
            json_dumpf(value, out, JSON_ENCODE_ANY | JSON_TEXT_PRECISION);
    }
    fputc('\n', out);
}

void results_write_csv(const json_t *document, FILE *out)
{
    const json_t *results = json_object_get(document, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        json_t *row = flat_row(document, json_array_get(results, i));
        if (i == 0)
            write_row(row, true, out);
        write_row(row, false, out);
        json_decref(row);
    }
}
