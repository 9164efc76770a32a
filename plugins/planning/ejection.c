/* The plan never has an overlap and never passes its target height; demands that have no place wait
 * in a queue. Each move puts the first of them where it pushes out the least weight. A demand gains
 * weight each time it is pushed out, so those that are hard to place come to stay, and the search
 * does not cycle. Once the queue is empty, the target is lowered. */
#include "ejection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "relaxation.h"

enum {
    MOST_TRIALS = 24,    /* of an option and a core, in one move */
    EPISODE_MOVES = 100, /* for each demand, without a better plan */
};

/* What counts besides the weight pushed out, in weights of the demand that is being placed. No one
 * setting suits every network, so each episode draws its own. */
struct temper {
    double snug;  /* for each side that touches a neighbour on a bottleneck */
    double price; /* for a route that takes one more bottleneck than it must */
    double noise;
};

static const double COST_OF_A_HOP = 0.02, SNUG_ELSEWHERE = 0.05;

/* Slots count in units of the problem. */
struct occupant {
    uint32_t demand;
    uint16_t first, end;
};

struct lane {
    struct occupant *occupants; /* of one core of one fibre, in no order */
    uint32_t count, capacity;
};

struct ejection {
    const struct problem *problem;
    uint64_t random;
    struct spot *plan, *best;
    struct score score, to_beat; /* of `best`; and that or the problem's, if better */
    uint64_t episode_moves;
    struct lane *lanes;
    uint32_t target; /* in units */
    double slack, top_price;
    struct temper temper;

    uint32_t *queue, head, waiting;
    uint32_t *pushes;
    double *weights;
    uint64_t *seen, trial;

    double *steps, *gains; /* by first slot, for one trial */
};

/* A linear congruential generator with Knuth's constants, of which only the high bits are used. */
static uint32_t draw_below(struct ejection *search, uint32_t count)
{
    search->random = search->random * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((search->random >> 32) * count >> 32);
}

static struct lane *lane_of(const struct ejection *search, uint32_t fibre, uint32_t core)
{
    return &search->lanes[(size_t)fibre * search->problem->network->cores + core];
}

static void weigh(struct ejection *search, uint32_t demand)
{
    search->weights[demand] = 1 + (double)search->pushes[demand] * search->pushes[demand];
}

static void enqueue(struct ejection *search, uint32_t demand)
{
    search->queue[(search->head + search->waiting++) % search->problem->count] = demand;
}

static void push_out(struct ejection *search, uint32_t demand)
{
    struct spot *spot = &search->plan[demand];
    for (uint32_t i = 0; i < spot->option->fibre_count; i++) {
        struct lane *lane = lane_of(search, spot->option->fibres[i], spot->core);
        struct occupant *own = lane->occupants;
        while (own->demand != demand)
            own++;
        *own = lane->occupants[--lane->count];
    }
    spot->option = NULL;
    search->pushes[demand]++;
    weigh(search, demand);
    enqueue(search, demand);
}

static void put(struct ejection *search, uint32_t demand, struct spot spot)
{
    uint32_t unit = search->problem->unit;
    struct occupant own = {demand, (uint16_t)(spot.first_slot / unit),
                           (uint16_t)((spot.first_slot + spot.option->width + unit - 1) / unit)};
    for (uint32_t i = 0; i < spot.option->fibre_count; i++) {
        struct lane *lane = lane_of(search, spot.option->fibres[i], spot.core);
        for (uint32_t at = lane->count; at--;) {
            if (lane->occupants[at].first < own.end && lane->occupants[at].end > own.first)
                push_out(search, lane->occupants[at].demand);
        }
        if (lane->count == lane->capacity) {
            lane->capacity = 2 * lane->count + 8;
            lane->occupants = reallocarray(lane->occupants, lane->capacity, sizeof own);
            if (!lane->occupants)
                abort();
        }
        lane->occupants[lane->count++] = own;
    }
    search->plan[demand] = spot;
}

/* For each first slot, `steps` gets the change in the weight pushed out, and `gains` the worth of
 * lying snugly against others, which counts most on the fibres that have no slot to spare. */
static void weigh_first_slots(struct ejection *search, const struct option *option, uint32_t core,
                              uint32_t width, double snug)
{
    uint32_t last = search->target - width;
    double *steps = search->steps, *gains = search->gains;
    memset(steps, 0, (search->target + 1) * sizeof *steps);
    memset(gains, 0, (search->target + 1) * sizeof *gains);
    search->trial++;
    for (uint32_t i = 0; i < option->fibre_count; i++) {
        const struct lane *lane = lane_of(search, option->fibres[i], core);
        double gain = snug * (SNUG_ELSEWHERE +
                              search->problem->prices[option->fibres[i]] / search->top_price);
        gains[0] += gain;
        gains[last] += gain;
        for (const struct occupant *other = lane->occupants; other < lane->occupants + lane->count;
             other++) {
            bool room_below = other->first >= width;
            double weight =
                search->seen[other->demand] == search->trial ? 0 : search->weights[other->demand];
            search->seen[other->demand] = search->trial;
            steps[room_below ? other->first - width + 1 : 0] += weight;
            steps[other->end] -= weight;
            gains[other->end] += gain;
            gains[room_below ? other->first - width : search->target] += gain;
        }
    }
}

struct choice {
    struct spot spot;
    double cost;
};

static void try_option(struct ejection *search, uint32_t demand, const struct option *option,
                       uint32_t core, struct choice *best)
{
    const struct problem *problem = search->problem;
    uint32_t width = option->width / problem->unit;
    double excess = option->price - problem->options[demand].least_price,
           weight = search->weights[demand];
    if (width > search->target || excess > search->slack)
        return;
    uint64_t room[LP_MAX_MASK_WORDS], *starts = problem->empty ? NULL : room;
    if (starts)
        problem_find_starts(problem, problem->network->free, option, core,
                            problem->network->mask_words, starts);
    weigh_first_slots(search, option, core, width, width > 1 ? search->temper.snug * weight : 0);
    double base = weight * (search->temper.price * excess / search->top_price / option->width +
                            COST_OF_A_HOP * option->route.hops),
           pushed = 0;
    for (uint32_t first = 0; first + width <= search->target; first++) {
        pushed += search->steps[first];
        double cost = base + pushed - search->gains[first];
        if (cost >= best->cost ||
            (starts && !lp_mask_has(starts, problem->network->mask_words, first)))
            continue;
        cost += search->temper.noise * weight * draw_below(search, 1024) / 1024;
        if (cost < best->cost)
            *best = (struct choice){{option, core, first * problem->unit}, cost};
    }
}

static void move(struct ejection *search)
{
    const struct problem *problem = search->problem;
    uint32_t demand = search->queue[search->head], cores = problem->network->cores;
    search->head = (search->head + 1) % problem->count;
    search->waiting--;
    const struct options *options = &problem->options[demand];
    uint32_t trials = options->count * cores;
    struct choice best = {.cost = HUGE_VAL};
    for (uint32_t i = 0; i < trials && i < MOST_TRIALS; i++) {
        uint32_t trial = trials <= MOST_TRIALS ? i : draw_below(search, trials);
        try_option(search, demand, options->items[trial / cores], trial % cores, &best);
    }
    if (best.spot.option)
        put(search, demand, best.spot);
    else
        enqueue(search, demand);
}

static double draw(struct ejection *search, double least, double most)
{
    return least * pow(most / least, draw_below(search, 1000) / 1000.0);
}

static struct score score_of(const struct problem *problem)
{
    return (struct score){problem->unserved, problem->height};
}

/* Begins an episode: forgets the weights, and aims just below the best plan, or at the whole band
 * while that leaves demands out. */
void ejection_aim(struct ejection *search)
{
    const struct problem *problem = search->problem;
    search->episode_moves = 0;
    search->to_beat =
        score_is_better(search->score, score_of(problem)) ? search->score : score_of(problem);
    search->temper.snug = draw(search, 0.12, 0.28);
    search->temper.price = draw(search, 0.7, 5);
    search->temper.noise = draw(search, 0.03, 0.25);
    uint32_t height =
        search->to_beat.unserved ? problem->network->slots : search->to_beat.height - 1;
    search->target = height / problem->unit;
    search->slack = problem->bound > problem->network->slots
                        ? HUGE_VAL
                        : relaxation_slack(problem, search->target * problem->unit);
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        const struct spot *spot = &search->plan[demand];
        search->pushes[demand] = 0;
        weigh(search, demand);
        if (spot->option &&
            (spot->first_slot + spot->option->width > height ||
             spot->option->price - problem->options[demand].least_price > search->slack))
            push_out(search, demand);
    }
}

struct ejection *ejection_create(struct problem *problem, uint32_t stream)
{
    const struct lp_network *network = problem->network;
    struct ejection *search = ALLOCATE(problem, 1, struct ejection);
    *search = (struct ejection){
        .problem = problem,
        .random = problem->host->seed + stream * 0x9e3779b97f4a7c15U,
        .score = score_of(problem),
        .best = ALLOCATE(problem, problem->count, struct spot),
        .plan = ALLOCATE(problem, problem->count, struct spot),
        .lanes = ALLOCATE(problem, (size_t)network->fibre_count * network->cores, struct lane),
        .top_price = 1e-9,
        .queue = ALLOCATE(problem, problem->count, uint32_t),
        .pushes = ALLOCATE(problem, problem->count, uint32_t),
        .weights = ALLOCATE(problem, problem->count, double),
        .seen = ALLOCATE(problem, problem->count, uint64_t),
        .steps = ALLOCATE(problem, network->slots + 1, double),
        .gains = ALLOCATE(problem, network->slots + 1, double),
    };
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        search->top_price = fmax(search->top_price, problem->prices[fibre]);
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        search->best[demand] = problem->best[demand];
        if (problem->best[demand].option)
            put(search, demand, problem->best[demand]);
        else
            enqueue(search, demand);
    }
    return search;
}

void ejection_destroy(struct ejection *search)
{
    const struct lp_network *network = search->problem->network;
    for (size_t i = 0; i < (size_t)network->fibre_count * network->cores; i++)
        free(search->lanes[i].occupants);
}

static bool is_done(const struct ejection *search)
{
    return !search->to_beat.unserved && search->to_beat.height <= search->problem->bound;
}

void ejection_run(struct ejection *search, uint32_t moves)
{
    const struct problem *problem = search->problem;
    if (score_is_better(score_of(problem), search->to_beat))
        ejection_aim(search);
    for (uint32_t i = 0; i < moves && !is_done(search); i++) {
        if (i % 256 == 0 && problem_seconds_left(problem) <= 0)
            return;
        if (search->waiting)
            move(search);
        if (!search->waiting || search->waiting < search->to_beat.unserved) {
            memcpy(search->best, search->plan, problem->count * sizeof *search->best);
            search->to_beat = search->score = problem_score(problem, search->best);
        }
        if (!search->waiting || ++search->episode_moves == (uint64_t)EPISODE_MOVES * problem->count)
            ejection_aim(search);
    }
}

const struct spot *ejection_best(const struct ejection *search)
{
    return search->best;
}
