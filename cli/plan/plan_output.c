/* A plan as text, JSON and CSV. */
#include "plan.h"

#include <stdlib.h>

#include "csv_row.h"
#include "log.h"
#include "render.h"
#include "table.h"

static double gap(const struct plan *plan)
{
    return plan->highest_slot > plan->lower_bound
               ? 1 - (double)plan->lower_bound / plan->highest_slot
               : 0;
}

void plan_summarise(const struct plan_job *job, char *out, size_t size)
{
    const struct plan *plan = job->plan;
    const char *scope = plan->own_routes ? " for the method's own paths only" : "";
    *out = '\0';
    text_append(out, size, "%s: highest slot %u, lower bound %u", job->method->text,
                plan->highest_slot, plan->lower_bound);
    if (plan->optimal)
        text_append(out, size, ", gap 0 %%: proven optimal%s", scope);
    else if (plan->lower_bound > plan->highest_slot)
        text_append(out, size, "%s: the band is too narrow for all demands", scope);
    else if (!plan->unserved)
        text_append(out, size, "%s, gap %.1f %%: not proven optimal", scope, 100 * gap(plan));
    text_append(out, size, "; %zu of %zu demands served, in %.2f s",
                job->demands.count - plan->unserved, job->demands.count, plan->seconds);
}

static const Lightpath__Lightpath *describe_entry(const struct plan_job *job, struct arena *arena,
                                                  size_t index)
{
    arena_reset(arena);
    return job->applied ? job->applied->lightpaths[index]
                        : describe_lightpath(
                              arena, job->engine,
                              &(struct lightpath){.intent.demand = job->demands.items[index],
                                                  .working = {job->plan->entries[index].channel}});
}

static void print_json(const struct plan_job *job, struct arena *arena, FILE *out)
{
    const struct plan *plan = job->plan;
    json_t *served = json_array(), *unserved = json_array();
    for (size_t i = 0; i < job->demands.count; i++) {
        const Lightpath__Lightpath *lightpath = describe_entry(job, arena, i);
        json_t *entry = json_pack("{sI}", "demand", (json_int_t)i + 1);
        if (lightpath->channel)
            render_lightpath_json(entry, lightpath);
        else
            json_object_update_new(entry, json_pack("{ss ss so ss ss}", "source", lightpath->source,
                                                    "destination", lightpath->destination, "gbps",
                                                    json_text_number(lightpath->gbps), "reason",
                                                    outcome_names[plan->entries[i].outcome],
                                                    "detail", plan->entries[i].detail));
        json_array_append_new(lightpath->channel ? served : unserved, entry);
    }
    json_text_write(
        json_pack("{ss si si so sb sb sb sf sf so so}", "method", job->method->text, "highest_slot",
                  plan->highest_slot, "lower_bound", plan->lower_bound, "gap",
                  plan->unserved && !plan->optimal ? json_null() : json_real(gap(plan)), "optimal",
                  plan->optimal, "only_for_its_paths", plan->own_routes, "applied",
                  job->applied != NULL, "seconds", plan->seconds, "seconds_to_best",
                  plan->seconds_to_best, "lightpaths", served, "unserved", unserved),
        out, true);
}

struct table plan_table(const struct plan_job *job)
{
    struct arena arena = {0};
    struct table table = {.alignment = "rrlrrrl"};
    table_add(&table, "DEMAND|GB/S|FORMAT|CORE|SLOTS|KM|ROUTE");
    for (size_t i = 0; i < job->demands.count; i++) {
        const Lightpath__Lightpath *lightpath = describe_entry(job, &arena, i);
        table_add(&table, "%zu|%.15g", i + 1, lightpath->gbps);
        if (lightpath->channel)
            render_place(&table, lightpath);
        else
            table_add(&table, "-|-|-|-|%s to %s: NOT SERVED (%s): %s", lightpath->source,
                      lightpath->destination, outcome_names[job->plan->entries[i].outcome],
                      job->plan->entries[i].detail);
    }
    arena_free(&arena);
    return table;
}

static void print_text(const struct plan_job *job, FILE *out)
{
    struct table table = plan_table(job);
    table_print(&table, out);
    char summary[2048];
    plan_summarise(job, summary, sizeof summary);
    fprintf(out, "\n%s\n", summary);
    if (job->applied)
        fprintf(out, "applied as %s to %s\n", job->applied->lightpaths[0]->name,
                job->applied->lightpaths[job->demands.count - 1]->name);
}

void plan_print(const struct plan_job *job, bool json, FILE *out)
{
    struct arena arena = {0};
    if (json)
        print_json(job, &arena, out);
    else
        print_text(job, out);
    arena_free(&arena);
}

static void print_csv_text(const char *text, FILE *out)
{
    fputc(',', out);
    csv_write_text(out, text);
}

static void print_csv_channel(const Lightpath__Channel *channel, FILE *out)
{
    print_csv_text(channel->modulation, out);
    fprintf(out, ",%u,%u,%u,%.15g,%.15g,%.15g", channel->core, channel->first_slot, channel->slots,
            channel->center_thz, channel->width_ghz, channel->km);
    char *route = render_route(channel);
    print_csv_text(route, out);
    free(route);
}

void plan_print_csv(const struct plan_job *job, FILE *out)
{
    struct arena arena = {0};
    fputs("demand,name,source,destination,gbps,bidirectional,modulation,core,first_slot,slots,"
          "center_thz,width_ghz,km,route,reason,detail,mode,carriers\n",
          out);
    for (size_t i = 0; i < job->demands.count; i++) {
        const Lightpath__Lightpath *lightpath = describe_entry(job, &arena, i);
        fprintf(out, "%zu", i + 1);
        print_csv_text(job->applied ? lightpath->name : "", out);
        print_csv_text(lightpath->source, out);
        print_csv_text(lightpath->destination, out);
        fprintf(out, ",%.15g,%s", lightpath->gbps, lightpath->bidirectional ? "yes" : "no");
        if (lightpath->channel) {
            print_csv_channel(lightpath->channel, out);
            fputs(",,", out);
            print_csv_text(lightpath->channel->mode, out);
            fprintf(out, ",%u",
                    lightpath->channel->carriers ? lightpath->channel->carriers->count : 1);
        } else {
            fprintf(out, ",,,,,,,,,%s", outcome_names[job->plan->entries[i].outcome]);
            print_csv_text(job->plan->entries[i].detail, out);
            fputs(",,", out);
        }
        fputc('\n', out);
    }
    arena_free(&arena);
    char summary[2048];
    plan_summarise(job, summary, sizeof summary);
    log_info("%s", summary);
}
