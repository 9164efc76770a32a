/* lightpath qot line */
#include <stdlib.h>

#include "alloc.h"
#include "gn.h"
#include "input.h"
#include "json_text.h"
#include "qot_commands.h"
#include "raman.h"
#include "table.h"

enum {
    MOST_CHANNELS = 8192
};

struct line_case {
    double spans;
    struct span_params params;
    struct gn_signal *signals;
    struct raman_noise *noise; /* by signal, of one span */
    bool has_bands;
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
    if (!read_number(json_object_get(json, "spans"), "spans", 1, 100000, &line->spans, error))
        return false;
    if (line->spans != floor(line->spans))
        return fail(error, ERROR_INVALID, "spans must be a whole number");
    for (int i = 0; i < SPAN_VALUES; i++) {
        bool by_band = line->has_bands && (i == SPAN_LOSS_DB_KM || i == SPAN_NOISE_FIGURE_DB);
        if (keys[i] && !by_band &&
            !read_number(json_object_get(json, keys[i]), keys[i], span_fields[i].minimum,
                         span_fields[i].maximum, &line->params.values[i], error))
            return false;
    }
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
    line->noise = xcalloc(count, sizeof *line->noise);
    line->has_bands = json_object_get(json, "bands") != NULL;
    while (line->count < count) {
        if (!read_signal(json_array_get(rows, line->count), line, error))
            return fail_in(error, "channel %zu", line->count);
    }
    return read_spans(json, line, error);
}

static void find_gn_noise(struct line_case *line)
{
    struct gn_span span = gn_span(line->params.values[SPAN_KM] * 1000, &line->params);
    for (size_t i = 0; i < line->count; i++) {
        struct gn_noise noise = gn_span_noise(&span, line->signals, line->count, i);
        line->noise[i] = (struct raman_noise){1, noise.ase, noise.nonlinear};
    }
}

static bool read_key(const json_t *object, const char *key, double least, double most,
                     double *number, struct error *error)
{
    return read_number(json_object_get(object, key), key, least, most, number, error);
}

/* Gives a channel the loss and the noise figure of the first band that holds it. */
static bool put_in_band(const json_t *bands, const struct gn_signal *signal,
                        struct raman_channel *channel, struct error *error)
{
    const struct span_field *loss_field = &span_fields[SPAN_LOSS_DB_KM],
                            *nf_field = &span_fields[SPAN_NOISE_FIGURE_DB];
    for (size_t i = 0; i < json_array_size(bands); i++) {
        const json_t *band = json_array_get(bands, i);
        double low, high, loss, nf;
        if (!read_key(band, "low_thz", 150, 250, &low, error) ||
            !read_key(band, "high_thz", low, 250, &high, error) ||
            !read_key(band, "loss_db_km", loss_field->minimum, loss_field->maximum, &loss, error) ||
            !read_key(band, "nf_db", nf_field->minimum, nf_field->maximum, &nf, error))
            return fail_in(error, "band %zu", i);
        *channel = (struct raman_channel){signal->frequency, signal->rate, signal->power,
                                          attenuation_of(loss), from_db(nf)};
        if (signal->frequency >= low * 1e12 && signal->frequency <= high * 1e12)
            return true;
    }
    return fail(error, ERROR_INVALID, "no entry of \"bands\" holds the channel at %.15g THz",
                signal->frequency / 1e12);
}

static bool check_width(const struct line_case *line, struct error *error)
{
    double low = HUGE_VAL, high = 0;
    for (const struct gn_signal *each = line->signals; each < line->signals + line->count; each++) {
        low = fmin(low, each->frequency - each->rate / 2);
        high = fmax(high, each->frequency + each->rate / 2);
    }
    return high - low <= RAMAN_MAX_THZ * 1e12 ||
           fail(error, ERROR_LIMIT,
                "the channels span %.1f THz, and the formula for Raman scattering holds up to %g",
                (high - low) / 1e12, RAMAN_MAX_THZ);
}

static bool find_raman_noise(const json_t *json, struct line_case *line, struct error *error)
{
    const double *values = line->params.values;
    double slope, raman_slope;
    if (!check_width(line, error) || !read_key(json, "slope_ps_nm2_km", -1, 1, &slope, error) ||
        !read_key(json, "raman_slope_per_w_km_thz", 0, 1, &raman_slope, error))
        return false;
    const struct raman_span span =
        raman_span(values[SPAN_KM] * 1000, &line->params, slope, raman_slope);
    struct raman_channel *channels = xcalloc(line->count, sizeof *channels);
    bool ok = true;
    for (size_t i = 0; ok && i < line->count; i++)
        ok = put_in_band(json_object_get(json, "bands"), &line->signals[i], &channels[i], error);
    if (ok)
        raman_span_noise(&span, channels, line->count, line->noise);
    free(channels);
    return ok;
}

static bool work_out(const json_t *json, struct line_case *line, struct error *error)
{
    if (!read_case(json, line, error))
        return false;
    if (line->has_bands)
        return find_raman_noise(json, line, error);
    find_gn_noise(line);
    return true;
}

static json_t *describe_line(const struct line_case *line, FILE *out)
{
    json_t *channels = json_array();
    struct table table = {.alignment = line->has_bands ? "rrrrrrr" : "rrrrrr"};
    table_add(&table, line->has_bands ? "THZ|GBD|DBM|RAMAN|SNR ASE|SNR NLI|GSNR"
                                      : "THZ|GBD|DBM|SNR ASE|SNR NLI|GSNR");
    for (size_t i = 0; i < line->count; i++) {
        const struct gn_signal *signal = &line->signals[i];
        struct raman_noise noise = line->noise[i];
        double ase = -to_db(line->spans * noise.ase), nli = -to_db(line->spans * noise.nonlinear);
        double gsnr = -to_db(line->spans * (noise.ase + noise.nonlinear));
        json_array_append_new(channels,
                              json_pack("{sf so so so so}", "center_thz", signal->frequency / 1e12,
                                        "raman_db", json_text_number(to_db(noise.gain)),
                                        "snr_ase_db", json_text_number(ase), "snr_nli_db",
                                        json_text_number(nli), "gsnr_db", json_text_number(gsnr)));
        table_add(&table, "%.5f|%.15g|%.2f", signal->frequency / 1e12, signal->rate / 1e9,
                  to_db(signal->power) + 30);
        if (line->has_bands)
            table_add(&table, "%.2f", to_db(noise.gain));
        table_add(&table, "%.2f|%.2f|%.2f", ase, nli, gsnr);
    }
    if (out)
        table_print(&table, out);
    table_clear(&table);
    return json_pack("{so}", "channels", channels);
}

json_t *qot_line(const char *path, FILE *table, struct error *error)
{
    struct input *input = input_open(path, error);
    const char *text = input ? input_all(input, error) : NULL;
    json_t *json = text ? json_text_parse(text, input_name(input), error) : NULL;
    struct line_case line = {0};
    bool ok = json && (work_out(json, &line, error) || fail_in(error, "%s", input_name(input)));
    json_t *result = ok ? describe_line(&line, table) : NULL;
    free(line.signals);
    free(line.noise);
    json_decref(json);
    input_close(input);
    return result;
}
