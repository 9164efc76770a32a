/* The incremental models against a calculation from scratch, span by span and slot by slot. */
#include "fixtures.h"

#include <stdlib.h>

#include "core_layout.h"

enum {
    SLOTS = 40,
    MOST_LIVE = 60
};

struct world {
    struct network *network;
    struct profile profile;
    struct engine *engine;
    struct channel *live[MOST_LIVE + 1]; /* the last is for a candidate */
};

static bool travels(const struct channel *channel, uint32_t fibre)
{
    for (uint32_t i = 0; channel && i < channel->hops << channel->bidirectional; i++) {
        if ((channel->fibres[i % channel->hops] ^ i / channel->hops) == fibre)
            return true;
    }
    return false;
}

static double fibre_noise(const struct world *world, const struct channel *own, uint32_t fibre)
{
    const struct profile *profile = &world->profile;
    struct gn_signal signals[MOST_LIVE + 1];
    size_t count = 0, index = 0;
    for (int i = 0; i <= MOST_LIVE; i++) {
        const struct channel *each = world->live[i];
        if (!each || !travels(each, fibre) || each->core != own->core)
            continue;
        index = each == own ? count : index;
        signals[count++] = (struct gn_signal){
            profile_center_thz(profile, each->first_slot, each->slots) * 1e12, each->slots * 12.5e9,
            each->slots * from_db(profile->params.values[SPAN_LAUNCH_DBM]) / 1000};
    }
    double length_m = network_fibre(world->network, fibre)->length_m, spans = ceil(length_m / 80e3);
    struct gn_span span = gn_span(length_m / spans, &profile->params);
    struct gn_noise noise = gn_span_noise(&span, signals, count, index);
    return spans * (noise.ase + noise.nonlinear) + from_db(-profile->roadm_snr_db);
}

/* The fibres have at most two cores. */
static double fibre_crosstalk(const struct world *world, const struct channel *own, uint32_t fibre)
{
    double lit = 0;
    for (int i = 0; i <= MOST_LIVE; i++) {
        const struct channel *each = world->live[i];
        for (uint32_t slot = 0;
             travels(each, fibre) && each->core != own->core && slot < own->slots; slot++)
            lit += own->first_slot + slot - each->first_slot < each->slots;
    }
    double decay = exp(-2 * 1e-8 * network_fibre(world->network, fibre)->length_m);
    return lit / own->slots * (1 - decay) / (1 + decay);
}

static struct quality from_scratch(const struct world *world, const struct channel *own)
{
    struct quality worst = {.gsnr_db = HUGE_VAL, .crosstalk_db = -HUGE_VAL};
    for (uint32_t back = 0; back <= own->bidirectional; back++) {
        double noise =
            from_db(-world->profile.transceiver_snr_db) + from_db(-world->profile.roadm_snr_db);
        double crosstalk = 0;
        for (uint32_t hop = 0; hop < own->hops; hop++) {
            noise += fibre_noise(world, own, own->fibres[hop] ^ back);
            crosstalk += fibre_crosstalk(world, own, own->fibres[hop] ^ back);
        }
        worst.gsnr_db = fmin(worst.gsnr_db, -to_db(noise));
        worst.crosstalk_db = fmax(worst.crosstalk_db, to_db(crosstalk));
    }
    return worst;
}

/* Whether every channel works, with `slack` dB allowed for rounding. */
static bool all_work(const struct world *world, double slack)
{
    const struct profile *profile = &world->profile;
    for (int i = 0; i <= MOST_LIVE; i++) {
        if (!world->live[i])
            continue;
        const struct format *format = &profile->formats[world->live[i]->format];
        struct quality quality = from_scratch(world, world->live[i]);
        if ((profile->qot != QOT_REACH &&
             quality.gsnr_db + slack < format->snr_db + profile->margin_db) ||
            (profile->crosstalk && quality.crosstalk_db - slack > format->crosstalk_db))
            return false;
    }
    return true;
}

static void check_reported(const struct world *world, const struct channel *channel)
{
    struct quality reported = qot_quality(engine_qot(world->engine), channel);
    struct quality real = from_scratch(world, channel);
    if (world->profile.qot == QOT_GN_LIVE)
        CHECK_NEAR(reported.gsnr_db, real.gsnr_db, 1e-5);
    if (world->profile.qot == QOT_GN)
        CHECK(reported.gsnr_db <= real.gsnr_db);
    if (world->profile.crosstalk)
        CHECK_NEAR(reported.crosstalk_db, real.crosstalk_db, 1e-5);
}

static struct demand demand_of(const struct world *world, const struct channel *channel)
{
    const struct lp_fibre *fibres = engine_view(world->engine)->fibres;
    return (struct demand){fibres[channel->fibres[0]].from,
                           fibres[channel->fibres[channel->hops - 1]].to, channel->gbps,
                           channel->bidirectional};
}

/* A restart must arrive at the very same figures. */
static void restart(struct world *world)
{
    struct error error;
    struct engine *next = engine_create(world->network, &world->profile, 1, &error);
    struct channel *restored[MOST_LIVE] = {0};
    for (int i = 0; i < MOST_LIVE; i++) {
        const struct channel *old = world->live[i];
        if (!old)
            continue;
        struct demand demand = demand_of(world, old);
        struct lp_placement placement = {channel_route(old), old->format, old->core,
                                         old->first_slot};
        CHECK_WORKS(restored[i] = engine_load(
                        next, &(struct path_request){demand, .placement = &placement}, &error));
        engine_reserve(next, restored[i]);
    }
    for (int i = 0; i < MOST_LIVE; i++) {
        CHECK(!restored[i] || !memcmp(restored[i]->accumulated, world->live[i]->accumulated,
                                      sizeof restored[i]->accumulated));
        engine_discard(world->engine, world->live[i]);
        world->live[i] = restored[i];
    }
    engine_destroy(world->engine);
    world->engine = next;
}

/* Moves a copy of `model` to a random place, which the engine must refuse only for a real reason.
 * Returns whether it did. */
static bool probe(struct world *world, const struct channel *model, struct random *random)
{
    struct channel *copy = xmemdup(model, sizeof *model + model->hops * sizeof(uint32_t));
    copy->first_slot = random_below(random, SLOTS / 2);
    struct demand demand = demand_of(world, copy);
    struct lp_placement placement = {channel_route(copy), copy->format, copy->core,
                                     copy->first_slot};
    struct decision decision = {0};
    struct error error;
    engine_decide_request(world->engine, &(struct path_request){demand, .placement = &placement},
                          &decision, &error);
    world->live[MOST_LIVE] = copy;
    bool refused = decision.outcome == OUTCOME_QOT;
    CHECK(!refused || !all_work(world, -1e-5));
    world->live[MOST_LIVE] = NULL;
    engine_discard(world->engine, decision.channel);
    free(copy);
    return refused;
}

static unsigned churn(struct world *world, const char *name, struct random *random)
{
    struct algorithm *algorithm = fixture_algorithm(name);
    uint32_t nodes = world->network->node_count;
    unsigned refused = 0;
    for (int step = 0; step < 120; step++) {
        struct channel **place = &world->live[random_below(random, MOST_LIVE)];
        if (*place)
            engine_release(world->engine, *place);
        engine_discard(world->engine, *place);
        uint32_t source = random_below(random, nodes);
        struct demand demand = {source, (source + 1 + random_below(random, nodes - 1)) % nodes,
                                1 + random_below(random, 400), random_below(random, 3) == 0};
        struct decision decision;
        struct error error;
        CHECK_WORKS(engine_decide(world->engine, algorithm, &demand, false, &decision, &error));
        *place = decision.channel;
        if (*place) {
            engine_reserve(world->engine, *place);
            refused += probe(world, *place, random);
        }
        CHECK(step % 10 || all_work(world, 1e-5));
    }
    algorithm_destroy(algorithm);
    return refused;
}

TEST(live_lightpaths_keep_working_and_their_figures_stay_exact)
{
    static const char *const algorithms[] = {"cala", "rsacs2", "a3g-exact", "a3g:z=0.2", "lb"};
    static const struct {
        enum qot_model model;
        bool crosstalk;
    } cases[] = {{QOT_GN_LIVE, false}, {QOT_GN_LIVE, true}, {QOT_GN, true}, {QOT_REACH, true}};
    unsigned refused[COUNT_OF(cases)] = {0};
    for (uint64_t seed = 0; seed < 20; seed++) {
        struct random random = {seed};
        struct error error;
        struct world world = {fixture_random_network(&random, SLOTS),
                              .profile = fixture_profile("default")};
        world.profile.qot = cases[seed % 4].model;
        world.profile.crosstalk = cases[seed % 4].crosstalk;
        world.profile.headroom_db = 0; /* so that only a violation refuses a channel */
        world.profile.params.values[SPAN_LAUNCH_DBM] = -2.5;
        world.profile.params.values[SPAN_COUPLING_DB_KM] = -50;
        world.engine = engine_create(world.network, &world.profile, seed, &error);
        for (int life = 0; life < 2; life++) {
            refused[seed % 4] += churn(&world, algorithms[seed % 5], &random);
            restart(&world);
        }
        for (int i = 0; i < MOST_LIVE; i++) {
            if (world.live[i])
                check_reported(&world, world.live[i]);
        }
        for (int i = 0; i < MOST_LIVE; i++)
            engine_discard(world.engine, world.live[i]);
        engine_destroy(world.engine);
        network_destroy(world.network);
    }
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK(refused[i] > 5);
}

TEST(the_default_launch_power_is_the_best)
{
    struct network *network = fixture_network("a,b,km\nA,B,800\n");
    struct profile profile = fixture_profile("default");
    double optimum = 0, best_given = INFINITY;
    for (int tenth = -120; tenth < 0; tenth++) {
        struct error error;
        struct engine *engine = engine_create(network, &profile, 1, &error);
        double noise = engine_view(engine)->impairment[0];
        engine_destroy(engine);
        optimum = optimum > 0 ? optimum : noise;
        best_given = tenth > -120 ? fmin(best_given, noise) : best_given;
        profile.params.values[SPAN_LAUNCH_DBM] = tenth / 10.0;
    }
    CHECK(optimum <= best_given && best_given < optimum * 1.001);
    network_destroy(network);
}

TEST(layouts_have_the_neighbours_of_their_geometry)
{
    static const char *const counts[] = {"2222", "3333336", "222222222222", "3434343434346666666"};
    uint64_t adjacent[NETWORK_MAX_CORES];
    struct error error;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        CHECK_WORKS(
            core_layout(&(struct profile){0}, (uint32_t)strlen(counts[i]), adjacent, &error));
        for (size_t core = 0; counts[i][core]; core++)
            CHECK_EQUAL(__builtin_popcountll(adjacent[core]), counts[i][core] - '0');
    }
    CHECK_FAILS(core_layout(&(struct profile){0}, 5, adjacent, &error), "no layout of 5 cores");
}
