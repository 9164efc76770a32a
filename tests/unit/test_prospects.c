/* The searches for room, against trying every route, format, core and slot. */
#include "fixtures.h"
#include "prospects.h"

enum {
    SLOTS = 150,
    MOST_LIVE = 400
};

struct scene {
    struct network *network;
    struct engine *engine;
    struct algorithm *algorithm;
    struct channel *live[MOST_LIVE];
    uint32_t live_count;
    struct random random;
};

/* What brute force finds for one request. */
struct truth {
    const struct scene *scene;
    const struct path_request *request;
    const struct channel *freed;
    bool has_route, has_room, overlaps_freed, uses_freed;
    uint32_t least_width;
};

static bool is_free(const struct truth *truth, const struct lp_route *route, uint32_t core,
                    uint32_t first, uint32_t width)
{
    const struct lp_network *view = engine_view(truth->scene->engine);
    for (uint32_t back = 0; back <= truth->request->demand.bidirectional; back++) {
        for (uint32_t hop = 0; hop < route->hops; hop++) {
            size_t row = (route->fibres[hop] ^ back) * view->cores + core;
            for (uint32_t slot = first; slot < first + width; slot++) {
                if (!lp_mask_has(&view->free[row * view->mask_words], view->mask_words, slot))
                    return false;
            }
        }
    }
    return true;
}

static bool shares_a_fibre(const struct truth *truth, const struct lp_route *route)
{
    const struct channel *freed = truth->freed;
    bool either_way = freed->bidirectional || truth->request->demand.bidirectional;
    for (uint32_t i = 0; i < route->hops * freed->hops; i++) {
        uint32_t a = route->fibres[i % route->hops], b = freed->fibres[i / route->hops];
        if (a == b || (either_way && a == lp_reverse_of(b)))
            return true;
    }
    return false;
}

static void try_slots(struct truth *truth, const struct lp_route *route, uint32_t width)
{
    const struct path_constraints *limits = truth->request->constraints;
    const struct lp_network *view = engine_view(truth->scene->engine);
    for (uint32_t core = 0; core < view->cores; core++) {
        for (uint32_t first = limits->low_half / 2;
             first < SLOTS && first + width - view->guard_slots <= limits->end_half / 2; first++) {
            if ((limits->core != NO_INDEX && limits->core != core) ||
                !is_free(truth, route, core, first, width))
                continue;
            bool overlaps = core == truth->freed->core && first < channel_end_slot(truth->freed) &&
                            first + width > truth->freed->first_slot;
            truth->has_room = true;
            truth->overlaps_freed |= overlaps;
            truth->uses_freed |= overlaps && shares_a_fibre(truth, route);
        }
    }
}

static void try_route(const struct lp_route *route, void *context)
{
    struct truth *truth = context;
    const struct profile *profile = engine_profile(truth->scene->engine);
    const bool *avoided = truth->request->constraints->avoided;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        if (avoided[lp_link_of(route->fibres[hop])])
            return;
    }
    double km = (double)lp_length_m(engine_view(truth->scene->engine), route) / 1000;
    for (uint32_t format = 0; format < profile->format_count; format++) {
        if (km > profile->formats[format].reach_km)
            continue;
        uint32_t width = profile_signal_slots(profile, format, truth->request->demand.gbps) +
                         profile->guard_slots;
        truth->has_route = true;
        if (width < truth->least_width)
            truth->least_width = width;
        try_slots(truth, route, width);
    }
}

static struct demand draw_demand(struct scene *scene)
{
    struct random *random = &scene->random;
    uint32_t nodes = scene->network->node_count, source = random_below(random, nodes);
    double gbps = 1 + random_below(random, random_below(random, 8) ? 500 : 5000);
    return (struct demand){source, (source + 1 + random_below(random, nodes - 1)) % nodes, gbps,
                           random_below(random, 3) == 0};
}

static void fill(struct scene *scene)
{
    for (int i = 0; i < 30 && scene->live_count < MOST_LIVE; i++) {
        struct demand demand = draw_demand(scene);
        struct decision decision;
        struct error error;
        CHECK_WORKS(
            engine_decide(scene->engine, scene->algorithm, &demand, false, &decision, &error));
        if (decision.channel) {
            engine_reserve(scene->engine, decision.channel);
            scene->live[scene->live_count++] = decision.channel;
        }
    }
}

static void check_request(struct scene *scene, const struct channel *freed, unsigned *seen)
{
    bool avoided[32] = {false};
    struct path_constraints limits = path_constraints_none();
    limits.avoided = avoided;
    if (random_below(&scene->random, 3) == 0) {
        avoided[random_below(&scene->random, scene->network->link_count)] = true;
        limits.core = random_below(&scene->random, 2) ? NO_INDEX : 1;
        limits.low_half = 2 * random_below(&scene->random, 70);
        limits.end_half = limits.low_half + 2 * random_below(&scene->random, SLOTS);
    }
    struct path_request request = {draw_demand(scene), .constraints = &limits};
    const struct demand *demand = &request.demand;
    struct truth truth = {scene, &request, freed, .least_width = UINT32_MAX};
    fixture_each_route(scene->network, demand->source, demand->destination, try_route, &truth);

    struct prospects found = prospects_assess(scene->engine, &request);
    CHECK((found.prospect != PROSPECT_NO_ROUTE) == truth.has_route);
    CHECK((found.prospect == PROSPECT_ROOM) == truth.has_room);
    CHECK(prospects_near(scene->engine, &request, freed, &(uint64_t){0}) == truth.overlaps_freed);
    seen[found.prospect]++;
    if (!truth.has_route)
        return;
    CHECK_EQUAL(found.least_width, truth.least_width);
    uint64_t upstream[8], downstream[8];
    prospects_sieve(scene->engine, freed, found.least_width, demand->bidirectional, upstream,
                    downstream);
    bool passes = upstream[demand->source] & downstream[demand->destination];
    CHECK(passes || !truth.uses_freed);
    seen[3] += truth.uses_freed;
    seen[4] += !passes;
}

TEST(room_is_found_wherever_it_is_and_nowhere_else)
{
    struct profile profile = fixture_profile("cala");
    unsigned seen[5] = {0};
    for (uint64_t seed = 0; seed < 30; seed++) {
        struct error error;
        struct scene scene = {.random = {seed}, .algorithm = fixture_algorithm("ksp:k=4")};
        scene.network = fixture_random_network(&scene.random, SLOTS);
        scene.engine = engine_create(scene.network, &profile, 1, &error);
        for (int round = 0; round < 20; round++) {
            fill(&scene);
            if (!scene.live_count)
                continue;
            uint32_t index = random_below(&scene.random, scene.live_count);
            struct channel *freed = scene.live[index];
            scene.live[index] = scene.live[--scene.live_count];
            engine_release(scene.engine, freed);
            for (int i = 0; i < 8; i++)
                check_request(&scene, freed, seen);
            engine_discard(scene.engine, freed);
        }
        while (scene.live_count)
            engine_discard(scene.engine, scene.live[--scene.live_count]);
        algorithm_destroy(scene.algorithm);
        engine_destroy(scene.engine);
        network_destroy(scene.network);
    }
    for (size_t i = 0; i < COUNT_OF(seen); i++)
        CHECK_THAT(seen[i] > 100, "case %zu came only %u times", i, seen[i]);
}
