/* The router against brute force, on random networks. */
#include <stdlib.h>

#include "fixtures.h"

struct all_routes {
    const struct graph *graph;
    enum lp_order order;
    const uint32_t *excluded;
    uint32_t excluded_count;
    uint64_t *ranks;
    size_t count, capacity;
};

/* A number that orders routes as `order` should. */
static uint64_t rank_of(const struct all_routes *all, const struct lp_route *route)
{
    uint64_t length_m = lp_length_m(&(struct lp_network){.fibres = (all->graph)->fibres}, route);
    return all->order == LP_BY_KM ? length_m * 100 + route->hops
                                  : route->hops * (uint64_t)100000000 + length_m;
}

static bool is_excluded(const struct all_routes *all, const struct lp_route *route)
{
    for (uint32_t i = 0; i < all->excluded_count * route->hops; i++) {
        if (route->fibres[i % route->hops] / 2 == all->excluded[i / route->hops])
            return true;
    }
    return false;
}

static void collect(const struct lp_route *route, void *context)
{
    struct all_routes *all = context;
    RESERVE(all->ranks, all->capacity, all->count + 1);
    if (!is_excluded(all, route))
        all->ranks[all->count++] = rank_of(all, route);
}

static int compare_ranks(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool same_route(const struct lp_route *a, const struct lp_route *b)
{
    return a->hops == b->hops && memcmp(a->fibres, b->fibres, a->hops * sizeof *a->fibres) == 0;
}

static void check_joins(const struct graph *graph, const struct lp_route *route,
                        struct route_query query)
{
    uint32_t node = query.source, visited = 1U << node;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        CHECK(graph->usable[route->fibres[hop]] && graph->fibres[route->fibres[hop]].from == node);
        node = graph->fibres[route->fibres[hop]].to;
        CHECK(!(visited >> node & 1));
        visited |= 1U << node;
    }
    CHECK_EQUAL(node, query.destination);
}

struct trial {
    struct network *network;
    struct graph graph;
    struct work work;
    struct router *router;
    struct route_query query;
    struct all_routes all;
    uint32_t excluded[3];
};

static void begin_trial(struct trial *trial, uint64_t seed, uint32_t excluded_count)
{
    struct random random = {seed};
    *trial = (struct trial){fixture_random_network(&random, 8), .work.limit = UINT64_MAX};
    graph_init(&trial->graph, trial->network, &(struct profile){0});
    trial->router = router_create(&trial->graph, trial->graph.usable, &trial->work,
                                  seed % 3 ? ROUTER_CACHE_BYTES : 0);
    trial->query = (struct route_query){0, 1, seed % 2 ? LP_BY_KM : LP_BY_HOPS};
    for (size_t i = 0; i < COUNT_OF(trial->excluded); i++)
        trial->excluded[i] = random_below(&random, trial->network->link_count);
    trial->all = (struct all_routes){&trial->graph, trial->query.order, trial->excluded,
                                     excluded_count, .count = 0};
    fixture_each_route(trial->network, 0, 1, collect, &trial->all);
    if (trial->all.count)
        qsort(trial->all.ranks, trial->all.count, sizeof(uint64_t), compare_ranks);
}

static void end_trial(struct trial *trial)
{
    free(trial->all.ranks);
    router_destroy(trial->router);
    graph_free(&trial->graph);
    network_destroy(trial->network);
}

TEST(ranks_every_route_once_and_in_order)
{
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct trial trial;
        begin_trial(&trial, seed, 0);
        for (uint32_t i = 0; i < trial.all.count; i++) {
            const struct lp_route *route = router_nth(trial.router, trial.query, i);
            CHECK(route);
            check_joins(&trial.graph, route, trial.query);
            CHECK_EQUAL(rank_of(&trial.all, route), trial.all.ranks[i]);
            for (uint32_t j = 0; j < i; j++)
                CHECK(!same_route(route, router_nth(trial.router, trial.query, j)));
        }
        CHECK(!router_nth(trial.router, trial.query, (uint32_t)trial.all.count));
        end_trial(&trial);
    }
}

TEST(avoids_links_and_gives_the_same_route_without_the_cache)
{
    for (uint64_t seed = 0; seed < 2000; seed++) {
        struct trial trial;
        begin_trial(&trial, seed, 3);
        const struct lp_route *cached =
            router_without(trial.router, trial.query, trial.excluded, 3);
        const struct lp_route *fresh =
            router_cheapest(trial.router, trial.query, NULL, trial.excluded, 3);
        CHECK(!cached == !trial.all.count && !fresh == !cached);
        if (cached) {
            check_joins(&trial.graph, cached, trial.query);
            CHECK(!is_excluded(&trial.all, cached) && same_route(cached, fresh));
            CHECK_EQUAL(rank_of(&trial.all, cached), trial.all.ranks[0]);
        }
        end_trial(&trial);
    }
}

TEST(the_cache_is_keyed_by_set_and_emptied_when_too_large)
{
    for (uint64_t seed = 0; seed < 2; seed++) { /* seed 0 has no room in its cache */
        struct trial trial;
        begin_trial(&trial, seed, 0);
        router_without(trial.router, trial.query, (uint32_t[]){2, 0}, 2);
        router_begin_request(trial.router);
        router_without(trial.router, trial.query, (uint32_t[]){0, 2, 0}, 3);
        CHECK_EQUAL(router_counters(trial.router).hits, seed);
        end_trial(&trial);
    }
}

TEST(a_ranking_goes_on_after_its_work_ran_out)
{
    size_t interruptions = 0;
    for (uint64_t seed = 1; seed < 300; seed += 3) {
        struct trial trial;
        begin_trial(&trial, seed, 0);
        for (uint32_t i = 0; i < trial.all.count;) {
            trial.work = (struct work){.limit = 5};
            const struct lp_route *route = router_nth(trial.router, trial.query, i);
            CHECK(route ? rank_of(&trial.all, route) == trial.all.ranks[i++]
                        : work_exhausted(&trial.work));
            interruptions += !route;
        }
        end_trial(&trial);
    }
    CHECK(interruptions > 100);
}
