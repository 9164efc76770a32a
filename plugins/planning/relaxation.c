/* The linear programme is solved by column generation. The bound does not rest on the solver's
 * accuracy, nor on its finishing: for any prices, the slots of a plan cost no less than the
 * cheapest routes, and no more than all that is free below its height. */
#include "relaxation.h"

#include <Clp_C_Interface.h>
#include <math.h>
#include <string.h>

#include "pricing.h"

enum {
    MOST_BOTTLENECKS = 8
};

static const double TOLERANCE = 1e-6;
static const double NEARLY_FULL = 0.97;

/* Rows are the demands and then the fibres. Column 0 is the height. */
struct master {
    struct problem *problem;
    Clp_Simplex *lp;
    struct pricing *pricing;
    const uint32_t *by_source;
    uint32_t *entered; /* by demand: how many of its options are columns */
    double *prices, *least;
    double stop; /* the seconds that are to be left */
};

static double price_of(const struct option *option, const double *prices)
{
    double sum = 0;
    for (uint32_t i = 0; i < option->fibre_count; i++)
        sum += prices[option->fibres[i]];
    return sum * option->width;
}

void relaxation_price_options(struct problem *problem)
{
    for (const struct options *options = problem->options;
         options < problem->options + problem->count; options++) {
        for (uint32_t i = 0; i < options->count; i++)
            options->items[i]->price = price_of(options->items[i], problem->prices);
    }
}

static double slack_at(const struct problem *problem, const double *prices, double cost,
                       uint32_t height)
{
    double worth = 0;
    for (uint32_t fibre = 0; fibre < problem->network->fibre_count; fibre++)
        worth += prices[fibre] > 0 ? prices[fibre] * problem_capacity(problem, fibre, height) : 0;
    return worth - cost + TOLERANCE;
}

double relaxation_slack(const struct problem *problem, uint32_t height)
{
    double cost = 0;
    for (uint32_t demand = 0; demand < problem->count; demand++)
        cost += problem->options[demand].least_price;
    return slack_at(problem, problem->prices, cost, height);
}

static void create_rows(struct master *master)
{
    struct problem *problem = master->problem;
    const struct lp_network *network = problem->network;
    uint32_t rows = problem->count + network->fibre_count;
    double *lower = ALLOCATE(problem, rows, double), *upper = ALLOCATE(problem, rows, double),
           *values = ALLOCATE(problem, rows, double);
    int *indices = ALLOCATE(problem, rows, int);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        lower[demand] = upper[demand] = 1;
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        double cores = network->fibres[fibre].cores;
        indices[fibre] = (int)(problem->count + fibre);
        values[fibre] = -fmax(cores, 1);
        lower[indices[fibre]] = -HUGE_VAL;
        upper[indices[fibre]] =
            problem_capacity(problem, fibre, problem->height) - cores * problem->height;
    }
    Clp_loadProblem(master->lp, 1, (int)rows, (CoinBigIndex[]){0, (int)network->fibre_count},
                    indices, values, NULL, NULL, &(double){1}, lower, upper);
}

/* Returns whether there were any new options. */
static bool add_columns(struct master *master)
{
    struct problem *problem = master->problem;
    size_t columns = 0, entries = 0;
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        for (uint32_t i = master->entered[demand]; i < problem->options[demand].count;
             i++, columns++)
            entries += 1 + problem->options[demand].items[i]->fibre_count;
    }
    CoinBigIndex *starts = ALLOCATE(problem, columns + 1, CoinBigIndex), *start = starts;
    int *rows = ALLOCATE(problem, entries, int), at = 0;
    double *values = ALLOCATE(problem, entries, double);
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        for (; master->entered[demand] < problem->options[demand].count; *++start = at) {
            const struct option *option = problem->options[demand].items[master->entered[demand]++];
            rows[at] = (int)demand;
            values[at++] = 1;
            for (uint32_t i = 0; i < option->fibre_count; i++) {
                rows[at] = (int)(problem->count + option->fibres[i]);
                values[at++] = option->width;
            }
        }
    }
    if (columns)
        Clp_addColumns(master->lp, (int)columns, NULL, NULL, NULL, starts, rows, values);
    return columns != 0;
}

/* Adds each demand's cheapest route if `duals` say that it would help. Returns the sum of their
 * costs, or NaN. */
static double price_demands(struct master *master, const double *duals)
{
    struct problem *problem = master->problem;
    const struct lp_demand *last = NULL;
    double sum = 0;
    for (uint32_t i = 0; i < problem->count; i++) {
        uint32_t index = master->by_source[i];
        const struct lp_demand *demand = &problem->host->demands[index];
        if ((!last || last->source != demand->source ||
             last->bidirectional != demand->bidirectional) &&
            (problem_seconds_left(problem) <= 0 ||
             !pricing_search(master->pricing, master->prices, demand->source,
                             demand->bidirectional)))
            return (double)NAN;
        last = demand;
        struct lp_route route;
        sum += master->least[index] = pricing_cheapest(master->pricing, demand, &route);
        if (route.hops && duals && master->least[index] < duals[index] - TOLERANCE)
            problem_add_option(problem, index, &route);
    }
    return sum;
}

static void raise_bound(struct master *master, double cost)
{
    struct problem *problem = master->problem;
    uint32_t low = 0, high = problem->network->slots + 1;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (slack_at(problem, master->prices, cost, middle) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    problem_raise_bound(problem, low, false);
}

/* Gives each demand the route that carries most of it. Its columns are in the order of its options.
 */
static void round_solution(const struct master *master, struct spot *routing)
{
    struct problem *problem = master->problem;
    const double *shares = Clp_getColSolution(master->lp);
    const CoinBigIndex *starts = Clp_getVectorStarts(master->lp);
    const int *rows = Clp_getIndices(master->lp), *lengths = Clp_getVectorLengths(master->lp);
    double *most = ALLOCATE(problem, problem->count, double);
    uint32_t *seen = ALLOCATE(problem, problem->count, uint32_t);
    for (int column = 1; column < Clp_getNumCols(master->lp); column++) {
        int demand = rows[starts[column]];
        for (int i = 1; i < lengths[column]; i++)
            demand = rows[starts[column] + i] < demand ? rows[starts[column] + i] : demand;
        const struct option *option = problem->options[demand].items[seen[demand]++];
        if (shares[column] >= most[demand]) {
            most[demand] = shares[column];
            routing[demand].option = option;
        }
    }
}

/* No plan is lower than its widest demand. */
static void bound_by_widths(struct problem *problem)
{
    const struct lp_network *network = problem->network;
    for (const struct lp_demand *demand = problem->host->demands;
         demand < problem->host->demands + problem->count; demand++) {
        double impairment = 0;
        for (uint32_t hop = 0; hop < demand->route.hops; hop++)
            impairment += network->impairment[demand->route.fibres[hop]];
        /* A demand for both directions has the route that is best for the worse of them. */
        double least = demand->bidirectional ? 0 : impairment * (1 - TOLERANCE);
        problem_raise_bound(problem, problem_least_width(problem, demand, least), false);
    }
}

/* Returns whether it reached the optimum. */
static bool generate_columns(struct master *master)
{
    struct problem *problem = master->problem;
    do {
        double left = problem_seconds_left(problem) - master->stop;
        if (left <= 0)
            return false;
        Clp_setMaximumSeconds(master->lp, left);
        Clp_primal(master->lp, 0);
        const double *duals = Clp_getRowPrice(master->lp);
        for (uint32_t fibre = 0; fibre < problem->network->fibre_count; fibre++)
            master->prices[fibre] =
                duals[problem->count + fibre] < -1e-9 ? -duals[problem->count + fibre] : 0;
        double cost = price_demands(master, duals);
        if (isnan(cost))
            return false;
        raise_bound(master, cost);
    } while (add_columns(master));
    return true;
}

/* An optimum prices one bottleneck, though others may be as tight: under symmetric demands, the
 * same links the other way. To find those, lift the limit of the fibres found so far, and solve
 * again. */
static void price_bottlenecks(struct master *master, bool solved)
{
    struct problem *problem = master->problem;
    uint32_t fibres = problem->network->fibre_count;
    double load = Clp_objectiveValue(master->lp),
           *upper = ALLOCATE(problem, problem->count + fibres, double);
    memcpy(upper, Clp_getRowUpper(master->lp), (problem->count + fibres) * sizeof *upper);
    for (;;) {
        uint32_t found = ++problem->bottleneck_count;
        for (uint32_t fibre = 0; fibre < fibres; fibre++) {
            if (master->prices[fibre] > 0 && !problem->bottleneck[fibre])
                problem->bottleneck[fibre] = found;
            problem->prices[fibre] += master->prices[fibre];
            upper[problem->count + fibre] +=
                master->prices[fibre] > 0 ? load * problem->network->cores / 10 : 0;
        }
        Clp_chgRowUpper(master->lp, upper);
        if (!solved || found == MOST_BOTTLENECKS || !generate_columns(master) ||
            Clp_objectiveValue(master->lp) < NEARLY_FULL * load)
            break;
    }
    memcpy(master->prices, problem->prices, fibres * sizeof *master->prices);
    if (isnan(price_demands(master, NULL)))
        memset(problem->prices, 0, fibres * sizeof *problem->prices);
    else
        for (uint32_t demand = 0; demand < problem->count; demand++)
            problem->options[demand].least_price = master->least[demand];
}

void relaxation_solve(struct problem *problem, double seconds, struct spot *routing)
{
    struct master master = {problem,
                            Clp_newModel(),
                            pricing_create(problem),
                            problem_order_by_source(problem),
                            ALLOCATE(problem, problem->count, uint32_t),
                            ALLOCATE(problem, problem->network->fibre_count, double),
                            ALLOCATE(problem, problem->count, double),
                            fmax(0, problem_seconds_left(problem) - seconds)};
    bound_by_widths(problem);
    Clp_setLogLevel(master.lp, 0);
    create_rows(&master);
    add_columns(&master);
    bool solved = generate_columns(&master);
    if (routing)
        round_solution(&master, routing);
    price_bottlenecks(&master, solved);
    Clp_deleteModel(master.lp);
}
