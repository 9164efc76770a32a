/* The physical layer of each fibre under a profile: its spans, summed into what the QoT models
 * need. Noise is a share of the signal's power. All signals in a span have one power density. */
#pragma once

#include "gn.h"
#include "graph.h"

/* The spans of a fibre that share a kind of glass, as one: `span.efficiency` is the sum of theirs,
 * each times its density squared. */
struct line_term {
    struct gn_span span;
    const double *edges; /* for interference.c: gn_edge by slots x half slots, or NULL */
};

struct line {
    uint32_t spans;
    double ase_per_hz; /* times a signal's frequency, its amplifier noise */
    double cd_ps_nm;
    double crosstalk; /* from one adjacent core that is lit */
    /* What no signal on the fibre can exceed, however the band is lit. */
    struct gn_noise worst;
    struct line_term *terms;
    uint32_t term_count;
};

/* All that can be lit on a fibre, in Hz. */
struct lit_range {
    double width, top;
};

/* In W/Hz: as `params` say, or else the best for a full band. */
double line_launch_density(const struct gn_span *span, const struct span_params *params,
                           struct lit_range band);

/* Returns the line of each fibre. */
struct line *lines_create(const struct network *network, const struct graph *graph,
                          const struct profile *profile);
void lines_destroy(struct line *lines, uint32_t fibre_count);
