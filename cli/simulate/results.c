#include "results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

struct key {
    char text[64];
};

static struct key with_suffix(const char *key, const char *suffix)
{
    struct key whole;
    snprintf(whole.text, sizeof whole.text, "%s_%s", key, suffix);
    return whole;
}

double results_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

struct interval results_interval(const json_t *object, const char *key)
{
    if (json_object_get(object, with_suffix(key, "low").text))
        return (struct interval){results_number(object, with_suffix(key, "low").text),
                                 results_number(object, with_suffix(key, "high").text)};
    double value = results_number(object, key);
    double half = results_number(object, with_suffix(key, "ci").text);
    return (struct interval){value - half, value + half};
}

static void set_number(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, json_text_number(value));
}

static void set_with_interval(json_t *object, const char *key, double value,
                              struct interval interval)
{
    set_number(object, key, value);
    set_number(object, with_suffix(key, "ci").text, interval_reach(interval, value));
    set_number(object, with_suffix(key, "low").text, interval.low);
    set_number(object, with_suffix(key, "high").text, interval.high);
}

static void set_share(json_t *object, const char *key, struct estimate share, double requests,
                      double confidence)
{
    set_with_interval(object, key, estimate_value(&share),
                      estimate_share(&share, requests, confidence));
}

static double count_requests(const struct sweep_point *point)
{
    return tally_estimate(point->samples, point->sample_count, SUM_BLOCKED, SUM_REQUESTS)
        .denominator;
}

static void set_metric(json_t *object, const struct metric *metric, const struct sweep_point *point,
                       double confidence)
{
    struct estimate estimate =
        tally_estimate(point->samples, point->sample_count, metric->numerator, metric->denominator);
    if (tally_is_share(metric->numerator, metric->denominator)) {
        set_share(object, metric->key, estimate, count_requests(point), confidence);
        return;
    }
    set_number(object, metric->key, estimate_value(&estimate));
    set_number(object, with_suffix(metric->key, "ci").text,
               estimate_half_width(&estimate, confidence));
}

static json_t *by_reason(const struct sweep_point *point, enum sum outcomes, enum sum total,
                         double confidence)
{
    json_t *object = json_object();
    for (unsigned outcome = OUTCOME_ACCEPTED + 1; outcome < OUTCOME_COUNT; outcome++)
        set_metric(object, &(struct metric){outcome_names[outcome], outcomes + outcome, total},
                   point, confidence);
    return object;
}

static json_t *by_rate(const struct sweep_point *point, double confidence)
{
    struct rate_group groups[MOST_RATE_GROUPS];
    size_t count = tally_by_rate(point->samples, point->sample_count, groups);
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *group = json_object();
        set_number(group, "least_gbps", groups[i].least_gbps);
        set_number(group, "most_gbps", groups[i].most_gbps);
        set_number(group, "requests", groups[i].blocking.denominator);
        set_share(group, "blocking", groups[i].blocking, groups[i].blocking.denominator,
                  confidence);
        json_array_append_new(array, group);
    }
    return array;
}

static void set_failures(json_t *object, double hit, double restored)
{
    set_number(object, "hit", hit);
    set_number(object, "restored", restored);
    set_number(object, "lost", hit - restored);
}

static struct priority_tallies sum_priorities(const struct sweep_point *point)
{
    struct priority_tallies all = {0};
    for (size_t sample = 0; sample < point->sample_count; sample++) {
        const struct priority_tallies *some = &point->samples[sample].priorities;
        for (size_t i = 0; i < some->count; i++) {
            struct priority_tally *sum = tally_of_priority(&all, some->items[i].priority);
            sum->hit += some->items[i].hit;
            sum->restored += some->items[i].restored;
        }
    }
    return all;
}

/* In all, and for each priority. A lightpath may be restored in a later sample than it was hit in.
 */
static void add_failures(json_t *object, const struct sweep_point *point)
{
    struct priority_tallies all = sum_priorities(point);
    json_t *array = json_array();
    double hit = 0, restored = 0;
    for (const struct priority_tally *each = all.items; each && each < all.items + all.count;
         each++) {
        json_t *group = json_pack("{si}", "priority", each->priority);
        set_failures(group, each->hit, each->restored);
        json_array_append_new(array, group);
        hit += each->hit;
        restored += each->restored;
    }
    set_failures(object, hit, restored);
    json_object_set_new(object, "by_priority", array);
    free(all.items);
}

static json_t *timing(const struct sweep_point *point, double requests)
{
    const struct histogram *latency = &point->latency;
    json_t *object = json_object();
    set_number(object, "seconds", point->seconds);
    set_number(object, "requests_per_second", round(requests / point->seconds));
    set_number(object, "latency_us", 1e6 * latency->seconds / (double)latency->count);
    set_number(object, "latency_median_us", 1e6 * histogram_quantile(latency, 0.5));
    set_number(object, "latency_p99_us", 1e6 * histogram_quantile(latency, 0.99));
    return object;
}

static json_t *result(const struct sweep_point *point, double confidence)
{
    struct estimate blocking =
        tally_estimate(point->samples, point->sample_count, SUM_BLOCKED, SUM_REQUESTS);
    json_t *object = json_pack("{ss}", "algorithm", point->algorithm);
    set_number(object, "load", point->load);
    if (point->loads.low != 0) /* NaN if there is a load, but no interval */
        set_with_interval(object, "load", point->load, point->loads);
    set_number(object, "warmup", (double)point->warmup);
    set_number(object, "requests", blocking.denominator);
    set_number(object, "blocked", blocking.numerator);
    for (const struct metric *metric = metrics; metric->key; metric++)
        set_metric(object, metric, point, confidence);
    add_failures(object, point);
    json_object_set_new(object, "blocking_by_reason",
                        by_reason(point, SUM_OUTCOMES, SUM_REQUESTS, confidence));
    json_object_set_new(object, "bandwidth_blocking_by_reason",
                        by_reason(point, SUM_OUTCOME_GBPS, SUM_GBPS, confidence));
    json_object_set_new(object, "by_rate", by_rate(point, confidence));
    json_object_set_new(object, "timing",
                        timing(point, blocking.denominator + (double)point->warmup * point->runs));
    set_number(object, "runs_made", point->runs);
    return object;
}

/* Text from the command line, which need not be UTF-8. */
static json_t *typed_text(const char *text)
{
    if (!text)
        return json_null();
    size_t size = 4 * strlen(text) + 1;
    char *safe = xcalloc(size, 1);
    text_append(safe, size, "%s", text);
    json_t *string = json_string(safe);
    free(safe);
    return string;
}

/* The command as a shell would take it. */
static json_t *command_line(const char *const *argv)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                                "-_=:,./+";
    char *text = NULL;
    size_t size;
    FILE *out = must(open_memstream(&text, &size));
    fputs("lightpath simulate", out);
    for (; *argv; argv++) {
        const char *quote = **argv && !(*argv)[strspn(*argv, plain)] ? "" : "'";
        fprintf(out, " %s", quote);
        for (const char *at = *argv; *at; at++)
            fputs(*at == '\'' ? "'\\''" : (char[]){*at, '\0'}, out);
        fputs(quote, out);
    }
    fclose(out);
    json_t *line = typed_text(text);
    free(text);
    return line;
}

static json_t *traffic_settings(const struct traffic_model *model, const char *matrix)
{
    json_t *rates = json_array();
    for (uint32_t i = 0; i < model->mix.rate_count; i++)
        json_array_append_new(rates, json_text_number(model->mix.rates_gbps[i]));
    json_t *object = json_pack("{so}", "rates_gbps", rates);
    if (!model->mix.rate_count)
        json_object_update_new(object,
                               json_pack("{sn si si}", "rates_gbps", "least_gbps",
                                         model->mix.least_gbps, "most_gbps", model->mix.most_gbps));
    json_object_update_new(
        object, json_pack("{ss so sb so}", "holding", holding_names[model->mix.holding],
                          "mean_holding", json_text_number(model->mean_holding), "bidirectional",
                          model->mix.bidirectional, "matrix", typed_text(matrix)));
    json_t *priorities = model->priority_count ? json_array() : NULL;
    for (uint32_t i = 0; i < model->priority_count; i++)
        json_array_append_new(priorities, json_integer(model->priorities[i]));
    json_object_set_new(object, "priorities", priorities);
    if (model->mean_up > 0) {
        set_number(object, "mtbf", model->mean_up);
        set_number(object, "mttr", model->mean_down);
    }
    return object;
}

/* Each algorithm with all its parameters, so that a later change of a default does not matter. */
static json_t *algorithm_settings(const struct sweep *sweep)
{
    json_t *object = json_object();
    for (size_t i = 0; i < sweep->point_count; i++) {
        struct error error;
        const char *text = sweep->points[i].algorithm;
        struct algorithm *algorithm = must(algorithm_create(sweep->settings.catalog, text, &error));
        char value[64], spelled[2 * ALGORITHM_MAX_TEXT] = "";
        text_append(spelled, sizeof spelled, "%s", algorithm->entry->name);
        for (uint32_t j = 0; j < algorithm->entry->parameter_count; j++) {
            const struct lp_parameter *parameter = &algorithm->entry->parameters[j];
            algorithm_format_value(parameter, algorithm->parameters[j], value, sizeof value);
            text_append(spelled, sizeof spelled, "%c%s=%s", j ? ',' : ':', parameter->name, value);
        }
        json_object_set_new(object, text, json_string(spelled));
        algorithm_destroy(algorithm);
    }
    return object;
}

void results_add_unservable(json_t *document, const struct unservable *found,
                            const struct network *network)
{
    if (!found->at_some_rate)
        return;
    json_t *described =
        json_pack("{sI sI sI sI s{ss ss so ss}}", "pairs", (json_int_t)found->pairs, "tried",
                  (json_int_t)found->tried, "at_any_rate", (json_int_t)found->at_any_rate,
                  "at_some_rate", (json_int_t)found->at_some_rate, "example", "source",
                  network->nodes[found->example.source].name, "destination",
                  network->nodes[found->example.destination].name, "gbps",
                  json_text_number(found->example.gbps), "reason", outcome_names[found->outcome]);
    json_object_set_new(document, "unservable", described);
}

bool results_have_only_congestion(const json_t *document)
{
    const json_t *results = json_object_get(document, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        if (results_number(json_object_get(result, "blocking_by_reason"),
                           outcome_names[OUTCOME_NO_SPECTRUM]) < results_number(result, "blocking"))
            return false;
    }
    return true;
}

json_t *results_document(const struct sweep *sweep, const struct scenario *scenario,
                         const struct provenance *provenance)
{
    json_t *results = json_array();
    for (size_t i = 0; i < sweep->point_count; i++)
        json_array_append_new(results, result(&sweep->points[i], sweep->confidence));
    double requests = count_requests(sweep->points) / sweep->points->runs;
    const struct profile *profile = &scenario->profile;
    json_t *settings = json_pack(
        "{so ss si si ss sI si so sf so so so so}", "network", typed_text(scenario->network->name),
        "profile", profile->name, "cores", profile->cores, "slots", profile->slots, "qot",
        qot_model_names[profile->qot], "seed", (json_int_t)scenario->seed, "runs", sweep->runs,
        "requests_per_run", json_text_number(requests), "confidence", sweep->confidence, "trace",
        typed_text(provenance->trace), "traffic",
        provenance->trace ? json_null() : traffic_settings(&sweep->traffic, provenance->matrix),
        "algorithms", algorithm_settings(sweep), "profile_document",
        json_loads(scenario->profile_document, 0, NULL));
    json_object_set_new(settings, "regenerate", json_boolean(sweep->settings.regenerate));
    json_object_set_new(settings, "max_moves", json_integer(sweep->settings.max_moves));
    json_object_set_new(settings, "protect", json_boolean(sweep->settings.protect));
    if (provenance->precision > 0)
        set_number(settings, "precision", provenance->precision);
    if (provenance->blocking > 0)
        set_number(settings, "find_load", provenance->blocking);
    return json_pack("{ss so so so}", "version", LIGHTPATH_VERSION, "command",
                     command_line(provenance->options), "settings", settings, "results", results);
}
