/* The integer programme knows only the load of the chosen fibres, so any plan gives a solution of
 * it. Demands that can cross those fibres in the same ways are alike to it, and it counts how many
 * of each kind go each way. That keeps it small enough for the solver to finish. */
#include "bottlenecks.h"

#include <math.h>
#include <stdlib.h>

#include "crossings.h"
#include "model.h"
#include "relaxation.h"

enum {
    MOST_VARIABLES = 20000
};

static const double BRIEF_RELAXATION_S = 1.5, BRIEF_PROGRAMME_S = 0.5;

struct chosen {
    uint32_t count, fibres[MOST_CHOSEN];
    uint64_t *bits; /* by fibre */
};

/* Demands that are alike: those from `first` to before `end` in the order of their crossings. */
struct kind {
    const struct crossings *ways;
    uint32_t first, end;
    int variable; /* of its first way */
};

struct programme {
    struct problem *problem;
    const struct chosen *chosen;
    const struct crossings *crossings; /* by demand */
    uint32_t *order;
    struct kind *kinds;
    uint32_t kind_count;
    struct model model;
};

/* The fibres of the first so many bottlenecks. Leaving some out only weakens the bound. */
static struct chosen choose(struct problem *problem, uint32_t bottlenecks)
{
    uint32_t fibres = problem->network->fibre_count;
    struct chosen chosen = {.bits = ALLOCATE(problem, fibres, uint64_t)};
    for (uint32_t fibre = 0; fibre < fibres && chosen.count < MOST_CHOSEN; fibre++) {
        if (problem->bottleneck[fibre] && problem->bottleneck[fibre] <= bottlenecks) {
            chosen.bits[fibre] = (uint64_t)1 << chosen.count;
            chosen.fibres[chosen.count++] = fibre;
        }
    }
    return chosen;
}

static int compare_ways(const struct crossings *a, const struct crossings *b)
{
    for (uint32_t i = 0; i < a->count && i < b->count; i++) {
        if (a->items[i].fibres != b->items[i].fibres)
            return a->items[i].fibres < b->items[i].fibres ? -1 : 1;
        if (a->items[i].fibres && a->items[i].width != b->items[i].width)
            return a->items[i].width < b->items[i].width ? -1 : 1;
    }
    return (a->count > b->count) - (a->count < b->count);
}

static int compare_demands(const void *left, const void *right, void *context)
{
    const struct crossings *crossings = context;
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    int order = compare_ways(&crossings[a], &crossings[b]);
    return order ? order : (a > b) - (a < b);
}

static void list_kinds(struct programme *programme)
{
    struct problem *problem = programme->problem;
    programme->order = ALLOCATE(problem, problem->count, uint32_t);
    programme->kinds = ALLOCATE(problem, problem->count, struct kind);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        programme->order[demand] = demand;
    qsort_r(programme->order, problem->count, sizeof(uint32_t), compare_demands,
            (void *)programme->crossings);
    for (uint32_t first = 0, end = 0; first < problem->count; first = end) {
        const struct crossings *ways = &programme->crossings[programme->order[first]];
        while (end < problem->count &&
               compare_ways(ways, &programme->crossings[programme->order[end]]) == 0)
            end++;
        programme->kinds[programme->kind_count++] = (struct kind){ways, first, end, 0};
    }
}

static void build(struct programme *programme, uint32_t height)
{
    struct model *model = &programme->model;
    struct kind *kinds = programme->kinds, *end = kinds + programme->kind_count;
    model_variable(model, 0, true, "nothing"); /* any solution will do */
    for (struct kind *kind = kinds; kind < end; kind++) {
        kind->variable = (int)model->variable_count;
        for (uint32_t way = 0; way < kind->ways->count; way++)
            model_term(model, model_variable(model, kind->end - kind->first, true, "way"), 1);
        model_end_row(model, 'E', kind->end - kind->first);
    }
    for (uint32_t bit = 0; bit < programme->chosen->count; bit++) {
        for (const struct kind *kind = kinds; kind < end; kind++) {
            for (uint32_t way = 0; way < kind->ways->count; way++) {
                if (kind->ways->items[way].fibres >> bit & 1)
                    model_term(model, kind->variable + (int)way, kind->ways->items[way].width);
            }
        }
        model_end_row(model, 'L',
                      problem_capacity(programme->problem, programme->chosen->fibres[bit], height));
    }
}

/* Any demand of a kind may be the one that has to go a way that the solution uses. */
static void add_routes(const struct programme *programme)
{
    for (uint32_t index = 0; index < programme->kind_count; index++) {
        const struct kind *kind = &programme->kinds[index];
        for (uint32_t way = 0; way < kind->ways->count; way++) {
            bool used = programme->model.values[kind->variable + (int)way] > 0.5;
            for (uint32_t i = kind->first; used && i < kind->end; i++) {
                uint32_t demand = programme->order[i];
                problem_add_option(programme->problem, demand,
                                   &programme->crossings[demand].items[way].route);
            }
        }
    }
}

enum answer {
    IMPOSSIBLE,
    POSSIBLE,
    UNKNOWN,
};

static enum answer try_height(struct problem *problem, const struct chosen *chosen, uint32_t height,
                              double seconds)
{
    struct programme programme = {
        problem, chosen,
        .crossings = crossings_find(problem, chosen->bits, relaxation_slack(problem, height))};
    if (!programme.crossings)
        return UNKNOWN;
    list_kinds(&programme);
    if (!programme.kinds[0].ways->count) /* a demand has no route that it can afford */
        return IMPOSSIBLE;
    build(&programme, height);
    struct verdict verdict = {0};
    if (programme.model.variable_count <= MOST_VARIABLES)
        verdict = model_solve(&programme.model, seconds, true);
    if (verdict.found)
        add_routes(&programme);
    model_free(&programme.model);
    if (verdict.found)
        return POSSIBLE;
    return isinf(verdict.bound) ? IMPOSSIBLE : UNKNOWN;
}

void bottlenecks_raise_bound(struct problem *problem, double seconds)
{
    double stop = fmax(0, problem_seconds_left(problem) - seconds);
    /* The first bottleneck alone is soon decided, and often enough. */
    for (uint32_t count = 1; count <= problem->bottleneck_count;) {
        double left = problem_seconds_left(problem) - stop;
        if (left <= 0 || problem_is_solved(problem) || problem->bound > problem->network->slots)
            return;
        struct chosen chosen = choose(problem, count);
        enum answer answer = try_height(problem, &chosen, problem->bound, left);
        if (answer == UNKNOWN)
            return;
        if (answer == IMPOSSIBLE)
            problem_raise_bound(problem, problem->bound + 1, false);
        else
            count++;
    }
}

void bottlenecks_bound_briefly(struct problem *problem)
{
    relaxation_solve(problem, BRIEF_RELAXATION_S, NULL);
    bottlenecks_raise_bound(problem, fmin(BRIEF_PROGRAMME_S, problem_seconds_left(problem)));
}
