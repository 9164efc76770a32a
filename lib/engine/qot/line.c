#include "line.h"

#include <stdlib.h>

#include "alloc.h"

static void add_term(struct line *line, struct gn_span span)
{
    for (struct line_term *term = line->terms; term < line->terms + line->term_count; term++) {
        if (term->span.walk_off == span.walk_off && term->span.gamma == span.gamma) {
            term->span.efficiency += span.efficiency;
            return;
        }
    }
    line->terms[line->term_count++] = (struct line_term){.span = span};
}

/* A signal meets the most nonlinear noise when it fills the band by itself, and both kinds of noise
 * rise with frequency. This is that noise, for each square of the launch density. */
static double full_nonlinearity(const struct gn_span *span, struct lit_range band)
{
    return gn_nonlinearity(span, gn_colour(band.top)) * gn_own_overlap(span, band.width);
}

/* The best launch power makes the nonlinear noise half the amplifier's. */
double line_launch_density(const struct gn_span *span, const struct span_params *params,
                           struct lit_range band)
{
    if (isnan(params->values[SPAN_LAUNCH_DBM]))
        return cbrt(gn_ase(span, band.top, 1) / (2 * full_nonlinearity(span, band)));
    return from_db(params->values[SPAN_LAUNCH_DBM] - 30) / (SLOT_GHZ * 1e9);
}

static void add_section(struct line *line, uint32_t length_m, const struct span_params *params,
                        struct lit_range band)
{
    const double *values = params->values;
    double spans = span_count(length_m, params);
    struct gn_span span = gn_span(length_m / spans, params);
    double full = full_nonlinearity(&span, band),
           density = line_launch_density(&span, params, band);
    line->cd_ps_nm += values[SPAN_DISPERSION] * length_m / 1000;
    line->spans += (uint32_t)spans;
    line->ase_per_hz += spans * gn_ase(&span, 1, density);
    line->worst.ase += spans * gn_ase(&span, band.top, density);
    line->worst.nonlinear += spans * full * density * density;
    line->crosstalk += from_db(values[SPAN_COUPLING_DB_KM]) * length_m / 1000;
    span.efficiency *= spans * density * density;
    add_term(line, span);
}

static struct line make_line(const struct fibre *fibre, uint32_t slots,
                             const struct profile *profile)
{
    struct lit_range band = {.width = (slots ? slots : 1) * SLOT_GHZ * 1e9};
    band.top = profile->start_thz * 1e12 + band.width;
    struct line line = {.terms = xcalloc(fibre->section_count + 1, sizeof *line.terms)};
    for (uint32_t i = 0; i < fibre_section_count(fibre); i++) {
        struct section section = fibre_section(fibre, i);
        struct span_params params = span_params_over(&section.params, &profile->params);
        add_section(&line, section.length_m, &params, band);
    }
    line.crosstalk = tanh(line.crosstalk); /* (1 - e^(-2hL)) / (1 + e^(-2hL)) */
    return line;
}

struct line *lines_create(const struct network *network, const struct graph *graph,
                          const struct profile *profile)
{
    struct line *lines = xcalloc(graph->fibre_count, sizeof *lines);
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++)
        lines[fibre] =
            make_line(network_fibre(network, fibre), graph->fibres[fibre].slots, profile);
    return lines;
}

void lines_destroy(struct line *lines, uint32_t fibre_count)
{
    for (uint32_t fibre = 0; lines && fibre < fibre_count; fibre++)
        free(lines[fibre].terms);
    free(lines);
}
