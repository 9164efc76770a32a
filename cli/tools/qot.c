/* lightpath qot line */
#include <stdlib.h>

#include "alloc.h"
#include "gn.h"
#include "input.h"
#include "json_text.h"
#include "options.h"
#include "table.h"
#include "tool_commands.h"

enum {
    MOST_CHANNELS = 8192
};

struct line_case {
    double spans;
    struct gn_span span;
    struct gn_signal *signals;
    size_t count;
};

static bool read_number(const json_t *value, const char *what, double least, double most,
                        double *number, struct error *error)
{
    *number = json_text_to_number(value);
    return (*number >= least && *number <= most) ||
           fail(error, ERROR_INVALID, "%s must be a number from %g to %g", what, least, most);
}

static bool read_spans(const json_t *json, struct line_case *line, struct error *error)
{
    static const char *const keys[SPAN_VALUES] = {
        [SPAN_KM] = "span_km",
        [SPAN_LOSS_DB_KM] = "loss_db_km",
        [SPAN_DISPERSION] = "dispersion_ps_nm_km",
        [SPAN_GAMMA] = "gamma_per_w_km",
        [SPAN_NOISE_FIGURE_DB] = "nf_db",
    };
    struct span_params params = {0};
    if (!read_number(json_object_get(json, "spans"), "spans", 1, 100000, &line->spans, error))
        return false;
    if (line->spans != floor(line->spans))
        return fail(error, ERROR_INVALID, "spans must be a whole number");
    for (int i = 0; i < SPAN_VALUES; i++) {
        if (keys[i] && !read_number(json_object_get(json, keys[i]), keys[i], span_fields[i].minimum,
                                    span_fields[i].maximum, &params.values[i], error))
            return false;
    }
    line->span = gn_span(params.values[SPAN_KM] * 1000, &params);
    return true;
}

static bool read_signal(const json_t *row, struct line_case *line, struct error *error)
{
    double thz, gbaud, dbm;
    if (!read_number(json_array_get(row, 0), "the centre in THz", 150, 250, &thz, error) ||
        !read_number(json_array_get(row, 1), "the symbol rate in GBd", 0.1, 20000, &gbaud, error) ||
        !read_number(json_array_get(row, 2), "the launch power in dBm", -150, 40, &dbm, error))
        return false;
    struct gn_signal signal = {thz * 1e12, gbaud * 1e9, from_db(dbm - 30)};
    for (size_t i = 0; i < line->count; i++) {
        const struct gn_signal *other = &line->signals[i];
        if (fabs(other->frequency - signal.frequency) + 1e6 < (other->rate + signal.rate) / 2)
            return fail(error, ERROR_INVALID, "it overlaps channel %zu", i);
    }
    line->signals[line->count++] = signal;
    return true;
}

static bool read_case(const json_t *json, struct line_case *line, struct error *error)
{
    const json_t *rows = json_object_get(json, "channels");
    size_t count = json_array_size(rows);
    if (!count || count > MOST_CHANNELS)
        return fail(error, ERROR_INVALID, "\"channels\" must list 1 to %d of [THz, GBd, dBm]",
                    MOST_CHANNELS);
    line->signals = xcalloc(count, sizeof *line->signals);
    while (line->count < count) {
        if (!read_signal(json_array_get(rows, line->count), line, error))
            return fail_in(error, "channel %zu", line->count);
    }
    return read_spans(json, line, error);
}

static void print_line(const struct line_case *line, bool as_json)
{
    json_t *channels = json_array();
    struct table table = {.alignment = "rrrrrr"};
    table_add(&table, "THZ|GBD|DBM|SNR ASE|SNR NLI|GSNR");
    for (size_t i = 0; i < line->count; i++) {
        const struct gn_signal *signal = &line->signals[i];
        struct gn_noise noise = gn_span_noise(&line->span, line->signals, line->count, i);
        double ase = -to_db(line->spans * noise.ase), nli = -to_db(line->spans * noise.nonlinear);
        double gsnr = -to_db(line->spans * (noise.ase + noise.nonlinear));
        json_array_append_new(channels,
                              json_pack("{sf so so so}", "center_thz", signal->frequency / 1e12,
                                        "snr_ase_db", json_text_number(ase), "snr_nli_db",
                                        json_text_number(nli), "gsnr_db", json_text_number(gsnr)));
        table_add(&table, "%.5f|%.15g|%.2f|%.2f|%.2f|%.2f", signal->frequency / 1e12,
                  signal->rate / 1e9, to_db(signal->power) + 30, ase, nli, gsnr);
    }
    if (as_json)
        json_text_write(json_pack("{sO}", "channels", channels), stdout, true);
    else
        table_print(&table, stdout);
    table_clear(&table);
    json_decref(channels);
}

static bool evaluate(const char *path, bool as_json, struct error *error)
{
    struct input *input = input_open(path, error);
    const char *text = input ? input_all(input, error) : NULL;
    json_t *json = text ? json_text_parse(text, input_name(input), error) : NULL;
    struct line_case line = {0};
    bool ok = json && (read_case(json, &line, error) || fail_in(error, "%s", input_name(input)));
    if (ok)
        print_line(&line, as_json);
    free(line.signals);
    json_decref(json);
    input_close(input);
    return ok;
}

int command_qot(char **argv)
{
    bool json = false;
    const struct usage usage = {
        "lightpath qot", "line FILE",
        "Works out the noise of each channel on a line of equal spans. FILE is JSON like:\n"
        "  {\"spans\": 10, \"span_km\": 80, \"loss_db_km\": 0.2, \"dispersion_ps_nm_km\": 16.7,\n"
        "   \"gamma_per_w_km\": 1.27, \"nf_db\": 5, \"channels\": [[193.4, 32, 0]]}\n"
        "A channel is its centre in THz, symbol rate in GBd and launch power in dBm.",
        2, 2};
    const struct option_spec options[] = {{"json", NULL, "print JSON", .flag = &json}, {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    options_action(&usage, operands.items[0], (const char *[]){"line", NULL});
    struct error error;
    return evaluate(operands.items[1], json, &error) ? EXIT_SUCCESS : options_report(&error);
}
