/* The searching algorithms against brute force, on random small networks that fill up. */
#include "fixtures.h"

#include <stdio.h>

enum {
    SLOTS = 70,
    MOST_LIVE = 60
};

/* The best of every placement of one demand. */
struct optimum {
    struct engine *engine;
    struct demand demand;
    uint32_t hops;  /* the fewest, or UINT32_MAX */
    double fitness; /* the least, or infinite */
};

static bool is_free(const struct optimum *optimum, uint32_t fibre, uint32_t core, uint32_t slot)
{
    const struct lp_network *view = engine_view(optimum->engine);
    for (uint32_t back = 0; back <= optimum->demand.bidirectional; back++) {
        size_t mask = ((fibre ^ back) * view->cores + core) * view->mask_words;
        if (!lp_mask_has(&view->free[mask], view->mask_words, slot))
            return false;
    }
    return true;
}

/* Infinite if the block is not free. */
static double fitness(const struct optimum *optimum, const struct lp_route *route, uint32_t core,
                      uint32_t first, uint32_t width)
{
    int change = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        for (uint32_t slot = first; slot < first + width; slot++) {
            if (!is_free(optimum, route->fibres[hop], core, slot))
                return INFINITY;
        }
        change += is_free(optimum, route->fibres[hop], core, first - 1) +
                  is_free(optimum, route->fibres[hop], core, first + width) - 1;
    }
    return change / (2.0 * route->hops) + width * route->hops;
}

static void try_route(const struct lp_route *route, void *context)
{
    struct optimum *optimum = context;
    const struct lp_network *view = engine_view(optimum->engine);
    const struct profile *profile = engine_profile(optimum->engine);
    double km[2] = {0};
    for (uint32_t i = 0; i < route->hops << optimum->demand.bidirectional; i++)
        km[i / route->hops] +=
            view->fibres[route->fibres[i % route->hops] ^ i / route->hops].length_m / 1e3;
    for (uint32_t format = 0; format < profile->format_count; format++) {
        const struct format *each = &profile->formats[format];
        uint32_t width =
            (uint32_t)ceil(optimum->demand.gbps / each->gbps_per_slot) + view->guard_slots;
        for (uint32_t i = 0; i < view->cores * SLOTS && fmax(km[0], km[1]) <= each->reach_km; i++) {
            double value = fitness(optimum, route, i / SLOTS, i % SLOTS, width);
            optimum->fitness = fmin(optimum->fitness, value);
            if (isfinite(value) && route->hops < optimum->hops)
                optimum->hops = route->hops;
        }
    }
}

static struct channel *decide(const struct optimum *optimum, struct algorithm *algorithm)
{
    struct decision decision;
    struct error error;
    CHECK_WORKS(
        engine_decide(optimum->engine, algorithm, &optimum->demand, false, &decision, &error));
    return decision.channel;
}

static double fitness_of(const struct optimum *optimum, const struct channel *channel)
{
    if (!channel)
        return INFINITY;
    struct lp_route route = channel_route(channel);
    return fitness(optimum, &route, channel->core, channel->first_slot,
                   channel->slots + engine_view(optimum->engine)->guard_slots);
}

enum {
    RSACS2,
    EXACT,
    A3G,
    ACO_R,
    AUTO,
    HASTY_AUTO,
    MSCL,
    ALGORITHMS
};

struct score {
    unsigned placeable, blocked, optimal; /* the last by a3g */
};

/* Checks each algorithm on one demand, and returns the channel of one of them. */
static struct channel *compare(struct engine *engine, struct algorithm **algorithms,
                               struct random *random, struct score *score)
{
    uint32_t nodes = engine_view(engine)->node_count, source = random_below(random, nodes);
    struct optimum optimum = {engine,
                              {source, (source + 1 + random_below(random, nodes - 1)) % nodes,
                               1 + random_below(random, 2) * random_below(random, 500),
                               random_below(random, 3) == 0},
                              UINT32_MAX,
                              INFINITY};
    fixture_each_route(engine_network(engine), source, optimum.demand.destination, try_route,
                       &optimum);
    struct channel *channels[ALGORITHMS];
    for (int i = 0; i < ALGORITHMS; i++) {
        channels[i] = decide(&optimum, algorithms[i]);
        CHECK(!channels[i] || isfinite(fitness_of(&optimum, channels[i])));
        CHECK(fitness_of(&optimum, channels[i]) >= optimum.fitness);
    }
    CHECK_EQUAL(channels[RSACS2] ? channels[RSACS2]->hops : UINT32_MAX, optimum.hops);
    CHECK_EQUAL(fitness_of(&optimum, channels[EXACT]), optimum.fitness);
    CHECK_EQUAL(channels[AUTO] && channels[HASTY_AUTO], isfinite(optimum.fitness) != 0);
    ++*(channels[EXACT] ? &score->placeable : &score->blocked);
    score->optimal += channels[A3G] && fitness_of(&optimum, channels[A3G]) == optimum.fitness;

    uint32_t kept = random_below(random, ALGORITHMS);
    for (uint32_t i = 0; i < ALGORITHMS; i++)
        engine_discard(engine, i == kept ? NULL : channels[i]);
    return channels[kept];
}

static void fill_network(uint64_t seed, struct score *score)
{
    struct random random = {seed};
    struct error error;
    struct profile profile = fixture_profile(seed % 2 ? "a3g" : "cala");
    struct network *network = fixture_random_network(&random, SLOTS);
    struct engine *engine = engine_create(network, &profile, seed, &error);
    struct algorithm *algorithms[ALGORITHMS] = {
        fixture_algorithm("rsacs2"), fixture_algorithm("a3g-exact"),
        fixture_algorithm("a3g"),    fixture_algorithm("aco-r"),
        fixture_algorithm("auto"),   fixture_algorithm("auto:routes=1,foresight=0"),
        fixture_algorithm("mscl")};
    struct channel *live[MOST_LIVE] = {0};
    for (int step = 0; step < 100; step++) {
        struct channel **place = &live[random_below(&random, MOST_LIVE)];
        if (*place)
            engine_release(engine, *place);
        engine_discard(engine, *place);
        *place = compare(engine, algorithms, &random, score);
        if (*place)
            engine_reserve(engine, *place);
    }
    for (int i = 0; i < MOST_LIVE; i++)
        engine_discard(engine, live[i]);
    for (int i = 0; i < ALGORITHMS; i++)
        algorithm_destroy(algorithms[i]);
    engine_destroy(engine);
    network_destroy(network);
}

TEST(rsacs2_and_a3g_exact_are_optimal_ants_come_close_and_auto_misses_nothing)
{
    struct score score = {0};
    for (uint64_t seed = 0; seed < 30; seed++)
        fill_network(seed, &score);
    printf("a3g found the optimum for %u of %u requests\n", score.optimal, score.placeable);
    CHECK(score.placeable > 1000 && score.blocked > 200);
    CHECK(score.optimal > 0.9 * score.placeable);
}

/* Figure 3b of the RSACS paper: bitmaps 00111, 111110 and 100110011 leave 000110000. */
TEST(unequal_links_are_padded_with_zeros)
{
    static const char *const bitmaps[] = {"00111", "111110", "100110011"};
    struct error error;
    struct network *network = fixture_network("a,b,km,slots\nA,B,1,5\nB,C,1,6\nC,D,1,9\n");
    struct profile profile = fixture_profile("rsacs");
    profile.guard_slots = 0;
    struct engine *engine = engine_create(network, &profile, 1, &error);
    for (uint32_t link = 0; link < 3; link++) {
        for (uint32_t slot = 0; bitmaps[link][slot]; slot++) {
            struct lp_placement taken = {{(uint32_t[]){2 * link}, 1}, .first_slot = slot};
            struct demand demand = {link, link + 1, .gbps = 1};
            if (bitmaps[link][slot] != '0')
                continue;
            struct channel *channel = must(
                engine_load(engine, &(struct path_request){demand, .placement = &taken}, &error));
            engine_reserve(engine, channel);
            engine_discard(engine, channel);
        }
    }
    for (const char *const *name = (const char *[]){"rsacs1", "rsacs2", "rsacs3", NULL}; *name;
         name++) {
        struct algorithm *algorithm = fixture_algorithm(*name);
        struct channel *two =
            decide(&(struct optimum){engine, .demand = {0, 3, 25, false}}, algorithm);
        CHECK(two && two->first_slot == 3);
        CHECK(!decide(&(struct optimum){engine, .demand = {0, 3, 26, false}}, algorithm));
        engine_discard(engine, two);
        algorithm_destroy(algorithm);
    }
    engine_destroy(engine);
    network_destroy(network);
}
