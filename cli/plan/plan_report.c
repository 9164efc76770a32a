/* A plan as a page: its map, the spectrum of every fibre, and its demands. */
#include "plan.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "html.h"

enum {
    LABEL_WIDTH = 230,
    BAND_WIDTH = 970,
    AXIS_HEIGHT = 22,
    ROW_HEIGHT = 13,
};

struct drawing {
    FILE *out;
    const struct plan_job *job;
    uint32_t slots; /* that are shown */
    double unit;
    uint32_t *rows; /* by fibre: that of its core 0 */
};

/* Leaves the tag open. */
static void begin_block(const struct drawing *drawing, uint32_t row, uint32_t first, uint32_t slots)
{
    fprintf(drawing->out, "<rect x=\"%.1f\" y=\"%u\" width=\"%.1f\" height=\"%d\"",
            LABEL_WIDTH + first * drawing->unit, AXIS_HEIGHT + row * ROW_HEIGHT,
            fmin(slots, drawing->slots - first) * drawing->unit, ROW_HEIGHT - 2);
}

static void draw_fibres(const struct drawing *drawing)
{
    const struct network *network = drawing->job->scenario.network;
    const struct lp_network *view = engine_view(drawing->job->engine);
    for (uint32_t fibre = 0; fibre < view->fibre_count; fibre++) {
        for (uint32_t core = 0; core < view->fibres[fibre].cores; core++) {
            uint32_t row = drawing->rows[fibre] + core;
            fprintf(drawing->out, "<text x=\"%d\" y=\"%u\" text-anchor=\"end\">", LABEL_WIDTH - 6,
                    AXIS_HEIGHT + row * ROW_HEIGHT + 9);
            if (core)
                html_text(drawing->out, "core %u", core);
            else
                html_text(drawing->out, "%s → %s", network_fibre_start(network, fibre),
                          network_fibre_end(network, fibre));
            fputs("</text>", drawing->out);
            begin_block(drawing, row, 0, view->fibres[fibre].slots);
            fputs(" fill=\"#eef1f6\"/>\n", drawing->out);
        }
    }
}

static void draw_demand(const struct drawing *drawing, size_t index)
{
    const struct plan_job *job = drawing->job;
    const struct channel *channel = job->plan->entries[index].channel;
    const struct demand *demand = &job->demands.items[index];
    const struct node *nodes = job->scenario.network->nodes;
    fprintf(drawing->out, "<g fill=\"hsl(%zu 60%% 55%%)\"><title>", index * 137 % 360);
    html_text(drawing->out, "%zu: %s to %s, %.15g Gb/s, %s, slots %u to %u", index + 1,
              nodes[demand->source].name, nodes[demand->destination].name, demand->gbps,
              job->scenario.profile.formats[channel->format].name, channel->first_slot,
              channel->first_slot + channel->slots - 1);
    fputs("</title>", drawing->out);
    for (uint32_t hop = 0; hop < channel->hops; hop++) {
        for (uint32_t back = 0; back <= channel->bidirectional; back++) {
            begin_block(drawing, drawing->rows[channel->fibres[hop] ^ back] + channel->core,
                        channel->first_slot, channel->slots);
            fputs("/>", drawing->out);
        }
    }
    fputs("</g>\n", drawing->out);
}

static void draw(struct drawing *drawing)
{
    const struct plan_job *job = drawing->job;
    const struct lp_network *view = engine_view(job->engine);
    uint32_t rows = 0, step = (uint32_t)pow(10, floor(log10(fmax(drawing->slots / 2.0, 1))));
    for (uint32_t fibre = 0; fibre < view->fibre_count; rows += view->fibres[fibre++].cores)
        drawing->rows[fibre] = rows;
    uint32_t height = AXIS_HEIGHT + rows * ROW_HEIGHT;
    fprintf(drawing->out, "<svg viewBox=\"0 0 %d %u\" font-size=\"11\">\n",
            LABEL_WIDTH + BAND_WIDTH + 20, height);
    for (uint32_t slot = 0; slot <= drawing->slots; slot += step)
        fprintf(drawing->out, "<text x=\"%.1f\" y=\"14\" text-anchor=\"middle\">%u</text>",
                LABEL_WIDTH + slot * drawing->unit, slot);
    draw_fibres(drawing);
    for (size_t i = 0; i < job->lit_count; i++) {
        if (job->lit[i]->first_slot < drawing->slots) {
            begin_block(drawing, drawing->rows[job->lit[i]->fibres[0]] + job->lit[i]->core,
                        job->lit[i]->first_slot, job->lit[i]->slots);
            fputs(" fill=\"#9aa3b2\"/>\n", drawing->out);
        }
    }
    for (size_t i = 0; i < job->demands.count; i++) {
        if (job->plan->entries[i].channel)
            draw_demand(drawing, i);
    }
    if (job->plan->lower_bound <= drawing->slots)
        fprintf(drawing->out,
                "<path d=\"M%.1f 18V%u\" stroke=\"#1c2430\" stroke-dasharray=\"4 3\"/>",
                LABEL_WIDTH + job->plan->lower_bound * drawing->unit, height);
    fputs("</svg>\n", drawing->out);
}

void plan_write_report(const struct plan_job *job, FILE *out)
{
    char text[2048];
    snprintf(text, sizeof text, "A plan for %s, with the profile %s", job->scenario.network->name,
             job->scenario.profile.name);
    html_begin(out, text);
    fputs("<style>g:hover{fill:#000}</style>\n<p>", out);
    plan_summarise(job, text, sizeof text);
    html_text(out, "%s.", text);
    fputs(
        "</p>\n<h2>Map</h2>\n<p>A link is as thick as the slots that the plan takes on its busier "
        "fibre, guards included.</p>\n",
        out);
    plan_draw_map(job, out);
    fputs("<h2>Spectrum</h2>\n<p>Each row is a core of a fibre, and each colour a demand; point at "
          "one to follow "
          "it. Guards are left blank, grey was lit before, and the dashed line is the bound.</p>\n",
          out);
    uint32_t slots = job->plan->highest_slot + 1;
    struct drawing drawing = {out, job, slots, (double)BAND_WIDTH / slots,
                              xcalloc(engine_view(job->engine)->fibre_count, sizeof(uint32_t))};
    draw(&drawing);
    free(drawing.rows);
    fputs("<h2>Demands</h2>\n", out);
    struct table table = plan_table(job);
    table_print_html(&table, out);
    html_end(out);
}
