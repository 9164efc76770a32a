#include "line.h"

#include <stdlib.h>

#include "alloc.h"

/* The band of a fibre, in Hz. */
struct band {
    double width, top;
};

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
 * rise with frequency. The best launch power makes that noise half the amplifier's. */
static void add_section(struct line *line, uint32_t length_m, const struct span_params *params,
                        struct band band)
{
    const double *values = params->values;
    double spans = ceil(length_m / (values[SPAN_KM] * 1000) * (1 - 1e-12));
    struct gn_span span = gn_span(length_m / spans, params);
    double full = gn_nonlinearity(&span, gn_colour(band.top)) * gn_own_overlap(&span, band.width);
    double density = isnan(values[SPAN_LAUNCH_DBM])
                         ? cbrt(gn_ase(&span, band.top, 1) / (2 * full))
                         : from_db(values[SPAN_LAUNCH_DBM] - 30) / (SLOT_GHZ * 1e9);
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
    struct band band = {.width = (slots ? slots : 1) * SLOT_GHZ * 1e9};
    band.top = profile->start_thz * 1e12 + band.width;
    struct line line = {.terms = xcalloc(fibre->section_count + 1, sizeof *line.terms)};
    if (!fibre->section_count)
        add_section(&line, fibre->length_m, &profile->params, band);
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        struct span_params params = span_params_over(&fibre->sections[i].params, &profile->params);
        add_section(&line, fibre->sections[i].length_m, &params, band);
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
