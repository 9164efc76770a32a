/* Numbers in brackets are the paper's equations. Two changes keep the linear relaxation tight: each
 * format has a flow of its own, in place of (4) to (6) and (11); and a path's format is fixed
 * beforehand. */
#include "formulation.h"

#include <math.h>

/* A binary variable that, if set, has the demand take this many slots, on a fibre or at all. */
struct use {
    int variable;
    uint32_t width;
    struct use *next;
};

struct demand_variables {
    struct use *choices; /* of a path, or of a format */
    struct use **by_fibre;
    int first_choice, first_slot, first_core; /* the last two 0 if there are none */
};

double formulation_size(const struct problem *problem, enum routing routing, bool spectrum)
{
    const struct lp_network *network = problem->network;
    double demands = problem->count, fibres = routing == ROUTING_BY_FLOW ? network->fibre_count : 4,
           taken = 0;
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        taken += network->used_slots[fibre] / 8.0 * fibres / network->fibre_count;
    return demands * fibres * network->format_count +
           (spectrum ? demands * (demands / 2 * (fibres + network->cores + 3) + 3 * taken) : 0);
}

static void note_use(struct problem *problem, struct use **list, int variable, uint32_t width)
{
    struct use *use = ALLOCATE(problem, 1, struct use);
    *use = (struct use){variable, width, *list};
    *list = use;
}

/* Adds `factor` for each variable of a list, and `per_slot` times its width. */
static void add_uses(struct model *model, const struct use *list, double factor, double per_slot)
{
    for (; list; list = list->next)
        model_term(model, list->variable, factor + per_slot * list->width);
}

static void route_by_paths(struct formulation *formulation, uint32_t demand)
{
    struct problem *problem = formulation->problem;
    struct demand_variables *own = &formulation->demands[demand];
    for (uint32_t i = 0; i < problem->options[demand].count; i++) {
        const struct option *option = problem->options[demand].items[i];
        int chosen = model_variable(&formulation->model, 1, true, "X_%u_%u", demand, i);
        note_use(problem, &own->choices, chosen, option->width);
        for (uint32_t j = 0; j < option->fibre_count; j++)
            note_use(problem, &own->by_fibre[option->fibres[j]], chosen, option->width);
    }
}

/* The flow in one format: its own variable `chosen`, followed by one for each fibre. */
static void add_flow_rows(struct formulation *formulation, const struct lp_demand *demand,
                          uint32_t format, int chosen)
{
    const struct lp_network *network = formulation->problem->network;
    struct model *model = &formulation->model;
    for (uint32_t node = 0; node < network->node_count; node++) {
        for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1];
             i++) { /* (10) */
            model_term(model, chosen + 1 + (int)network->out[i], 1);
            model_term(model, chosen + 1 + (int)lp_reverse_of(network->out[i]), -1);
        }
        if (node == demand->source || node == demand->destination)
            model_term(model, chosen, node == demand->source ? -1 : 1);
        model_end_row(model, 'E', 0);
        for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1];
             i++) /* (12) */
            model_term(model, chosen + 1 + (int)network->out[i], 1);
        model_term(model, chosen, -1);
        model_end_row(model, 'L', 0);
    }
    double budget = network->budget[format];
    for (uint32_t back = 0; back <= demand->bidirectional && budget > 0 && budget < 1e15;
         back++) { /* (9) */
        for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
            if (model->variables[chosen + 1 + (int)fibre].upper > 0)
                model_term(model, chosen + 1 + (int)fibre,
                           1000 * network->impairment[fibre ^ back] / budget);
        }
        model_term(model, chosen, -1000);
        model_end_row(model, 'L', 0);
    }
}

static void route_by_flow(struct formulation *formulation, uint32_t index)
{
    struct problem *problem = formulation->problem;
    const struct lp_network *network = problem->network;
    const struct lp_demand *demand = &problem->host->demands[index];
    struct demand_variables *own = &formulation->demands[index];
    for (uint32_t format = 0; format < network->format_count; format++) {
        int chosen = model_variable(&formulation->model, 1, true, "F_%u_%u", index, format);
        note_use(problem, &own->choices, chosen, demand->width[format]);
        for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
            uint32_t other = fibre ^ demand->bidirectional;
            bool open = problem->host->usable[fibre] && problem->host->usable[other] &&
                        network->fibres[fibre].to != demand->source &&
                        network->fibres[fibre].from != demand->destination &&
                        network->impairment[fibre] <= network->budget[format];
            int flow =
                model_variable(&formulation->model, open, true, "A_%u_%u_%u", index, format, fibre);
            if (open)
                note_use(problem, &own->by_fibre[fibre], flow, demand->width[format]);
            if (open && other != fibre)
                note_use(problem, &own->by_fibre[other], flow, demand->width[format]);
        }
        add_flow_rows(formulation, demand, format, chosen);
    }
}

/* What a fibre carries must fit below the highest slot and its guard. */
static void add_load_cuts(struct formulation *formulation)
{
    struct problem *problem = formulation->problem;
    for (uint32_t fibre = 0; fibre < problem->network->fibre_count; fibre++) {
        double cores = problem->network->fibres[fibre].cores;
        if (!problem->host->usable[fibre])
            continue;
        for (uint32_t demand = 0; demand < problem->count; demand++)
            add_uses(&formulation->model, formulation->demands[demand].by_fibre[fibre], 0, 1);
        model_term(&formulation->model, 0, -cores);
        double taken = cores * problem->bound - problem_capacity(problem, fibre, problem->bound);
        model_end_row(&formulation->model, 'L', cores * problem->network->guard_slots - taken);
    }
}

/* Keeps a demand off the slots from `first` up to `end` of a core, if it takes that fibre and core.
 */
static void avoid_range(struct formulation *formulation, const struct demand_variables *own,
                        uint32_t fibre, uint32_t core, uint32_t first, uint32_t end)
{
    struct model *model = &formulation->model;
    double big = formulation->big, conditions = own->first_core ? 3 : 2;
    int applies = model_variable(model, 1, false, "U_%zu", model->variable_count),
        above = model_variable(model, 1, true, "V_%zu", model->variable_count);
    add_uses(model, own->by_fibre[fibre], 1, 0);
    if (own->first_core)
        model_term(model, own->first_core + (int)core, 1);
    model_term(model, applies, -1);
    model_end_row(model, 'L', conditions - 2);
    model_term(model, own->first_slot, 1);
    add_uses(model, own->choices, 0, 1);
    model_term(model, above, -big);
    model_term(model, applies, big);
    model_end_row(model, 'L', first + big);
    model_term(model, own->first_slot, 1);
    model_term(model, above, -(double)end);
    model_end_row(model, 'G', 0);
}

static void avoid_taken_slots(struct formulation *formulation, const struct demand_variables *own,
                              uint32_t fibre)
{
    const struct lp_network *network = formulation->problem->network;
    uint32_t words = network->mask_words, height = (uint32_t)formulation->big;
    for (uint32_t core = 0; core < network->cores; core++) {
        const uint64_t *free = &network->free[((size_t)fibre * network->cores + core) * words];
        for (uint32_t first, end = 0;
             end < height && (first = lp_mask_run_end(free, words, end)) < height;) {
            end = lp_mask_next(free, words, first);
            avoid_range(formulation, own, fibre, core, first, end < height ? end : height);
        }
    }
}

static void add_slots(struct formulation *formulation, uint32_t demand)
{
    const struct lp_network *network = formulation->problem->network;
    struct model *model = &formulation->model;
    struct demand_variables *own = &formulation->demands[demand];
    own->first_slot = model_variable(model, formulation->big, true, "S_%u", demand);
    model_term(model, own->first_slot, 1); /* (13) */
    add_uses(model, own->choices, 0, 1);
    model_term(model, 0, -1);
    model_end_row(model, 'L', network->guard_slots);
    if (network->cores > 1) {
        own->first_core = (int)model->variable_count;
        for (uint32_t core = 0; core < network->cores; core++)
            model_term(model, model_variable(model, 1, true, "K_%u_%u", demand, core), 1);
        model_end_row(model, 'E', 1);
    }
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        if (own->by_fibre[fibre])
            avoid_taken_slots(formulation, own, fibre);
    }
}

/* Returns a variable that is 1 if `a` lies wholly below `b`: (17), (18), (22) and (23). */
static int add_order(struct formulation *formulation, uint32_t a, uint32_t b)
{
    struct model *model = &formulation->model;
    int below = model_variable(model, 1, true, "W_%u_%u", a, b);
    model_term(model, formulation->demands[a].first_slot, 1);
    add_uses(model, formulation->demands[a].choices, 0, 1);
    model_term(model, formulation->demands[b].first_slot, -1);
    model_term(model, below, formulation->big);
    model_end_row(model, 'L', formulation->big);
    return below;
}

/* If two demands share a fibre and a core, one lies below the other: (16). */
static void keep_apart(struct formulation *formulation, uint32_t a, uint32_t b)
{
    const struct lp_network *network = formulation->problem->network;
    struct model *model = &formulation->model;
    const struct demand_variables *one = &formulation->demands[a],
                                  *other = &formulation->demands[b];
    int meet = 0;
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        if (!one->by_fibre[fibre] || !other->by_fibre[fibre])
            continue;
        meet = meet ? meet : model_variable(model, 1, false, "M_%u_%u", a, b);
        add_uses(model, one->by_fibre[fibre], 1, 0);
        add_uses(model, other->by_fibre[fibre], 1, 0);
        model_term(model, meet, -1);
        model_end_row(model, 'L', 1);
    }
    if (!meet)
        return;
    int below = add_order(formulation, a, b), above = add_order(formulation, b, a);
    for (int core = 0; core < (int)network->cores; core++) {
        model_term(model, meet, 1);
        model_term(model, below, -1);
        model_term(model, above, -1);
        if (one->first_core) {
            model_term(model, one->first_core + core, 1);
            model_term(model, other->first_core + core, 1);
        }
        model_end_row(model, 'L', one->first_core ? 2 : 0);
    }
}

struct formulation formulation_build(struct problem *problem, enum routing routing, bool spectrum,
                                     uint32_t height)
{
    double guard = problem->network->guard_slots;
    struct formulation built = {
        problem, routing, .demands = ALLOCATE(problem, problem->count, struct demand_variables),
        .big = height};
    model_variable(&built.model, height - guard, true, "C");
    built.model.variables[0].lower = fmax(0, fmin(problem->bound, height) - guard);
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        built.demands[demand].by_fibre =
            ALLOCATE(problem, problem->network->fibre_count, struct use *);
        built.demands[demand].first_choice = (int)built.model.variable_count;
        (routing == ROUTING_BY_FLOW ? route_by_flow : route_by_paths)(&built, demand);
        add_uses(&built.model, built.demands[demand].choices, 1, 0); /* (19), or (7) and (8) */
        model_end_row(&built.model, 'E', 1);
    }
    add_load_cuts(&built);
    for (uint32_t demand = 0; spectrum && demand < problem->count; demand++) {
        add_slots(&built, demand);
        for (uint32_t earlier = 0; earlier < demand; earlier++)
            keep_apart(&built, earlier, demand);
    }
    return built;
}

/* The offset of the first of `count` binary variables, `stride` apart, that is set. */
static uint32_t first_set(const double *values, uint32_t count, uint32_t stride)
{
    uint32_t index = 0;
    while (index + 1 < count && values[index * stride] < 0.5)
        index++;
    return index;
}

/* Sets `width` to that which the solution gives the demand. */
static const struct option *read_flow(const struct formulation *formulation, uint32_t demand,
                                      uint32_t *width)
{
    struct problem *problem = formulation->problem;
    const struct lp_network *network = problem->network;
    const double *flows = &formulation->model.values[formulation->demands[demand].first_choice];
    uint32_t format = first_set(flows, network->format_count, network->fibre_count + 1);
    *width = problem->host->demands[demand].width[format];
    flows += 1 + format * (network->fibre_count + 1);
    uint32_t *fibres = ALLOCATE(problem, network->node_count, uint32_t), hops = 0;
    for (uint32_t node = problem->host->demands[demand].source;
         node != problem->host->demands[demand].destination && hops < network->node_count;) {
        uint32_t i = network->first_out[node];
        while (i + 1 < network->first_out[node + 1] && flows[network->out[i]] < 0.5)
            i++;
        node = network->fibres[fibres[hops++] = network->out[i]].to;
    }
    return hops < network->node_count
               ? problem_add_option(problem, demand, &(struct lp_route){fibres, hops})
               : NULL;
}

enum reading formulation_read(const struct formulation *formulation, struct spot *plan)
{
    const struct problem *problem = formulation->problem;
    const double *values = formulation->model.values;
    enum reading reading = READ_AS_SOLVED;
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        const struct demand_variables *own = &formulation->demands[demand];
        const struct options *options = &problem->options[demand];
        uint32_t width = UINT32_MAX;
        plan[demand] = (struct spot){
            formulation->routing == ROUTING_BY_FLOW
                ? read_flow(formulation, demand, &width)
                : options->items[first_set(values + own->first_choice, options->count, 1)],
            own->first_core ? first_set(values + own->first_core, problem->network->cores, 1) : 0,
            own->first_slot ? (uint32_t)lround(values[own->first_slot]) : 0,
        };
        if (!plan[demand].option) {
            plan[demand].option = options->items[0];
            reading = READ_ROUTES_ONLY;
        } else if (plan[demand].option->width > width) {
            reading = READ_ROUTES_ONLY;
        }
    }
    return reading;
}
