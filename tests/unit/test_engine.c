#include "fixtures.h"

enum {
    SLOTS = 70,
    MOST_LIVE = 200
};

/* The spectrum kept the plain way: who holds each slot. */
struct model {
    struct engine *engine;
    const struct channel *holder[64][2][SLOTS];
    struct channel *live[MOST_LIVE];
    uint32_t live_count;
};

static void mark(struct model *model, const struct channel *channel, const struct channel *from,
                 const struct channel *to)
{
    const struct lp_network *view = engine_view(model->engine);
    for (uint32_t i = 0; i < channel->hops << channel->bidirectional; i++) {
        uint32_t fibre = channel->fibres[i % channel->hops] ^ i / channel->hops;
        uint32_t end = channel->first_slot + channel->slots + view->guard_slots;
        CHECK(channel->core < view->fibres[fibre].cores && end <= view->fibres[fibre].slots);
        for (uint32_t slot = channel->first_slot; slot < end; slot++) {
            CHECK(model->holder[fibre][channel->core][slot] == from);
            model->holder[fibre][channel->core][slot] = to;
        }
    }
}

static void check_masks(const struct model *model)
{
    const struct lp_network *view = engine_view(model->engine);
    uint64_t total = 0;
    for (uint32_t fibre = 0; fibre < view->fibre_count; fibre++) {
        uint32_t used = 0;
        for (uint32_t i = 0; i < view->cores * SLOTS; i++) {
            uint32_t core = i / SLOTS, slot = i % SLOTS;
            bool exists = core < view->fibres[fibre].cores && slot < view->fibres[fibre].slots;
            const uint64_t *mask = &view->free[(fibre * view->cores + core) * view->mask_words];
            CHECK(lp_mask_has(mask, view->mask_words, slot) ==
                  (exists && !model->holder[fibre][core][slot]));
            used += model->holder[fibre][core][slot] != NULL;
        }
        CHECK_EQUAL(view->used_slots[fibre], used);
        total += used;
    }
    CHECK_EQUAL(engine_counters(model->engine).used_slots, total);
}

static void release(struct model *model, uint32_t index)
{
    struct channel *channel = model->live[index];
    model->live[index] = model->live[--model->live_count];
    mark(model, channel, channel, NULL);
    engine_release(model->engine, channel);
    engine_discard(model->engine, channel);
}

static enum outcome request(struct model *model, struct algorithm *algorithm, struct random *random)
{
    uint32_t nodes = engine_view(model->engine)->node_count, source = random_below(random, nodes);
    struct demand demand = {source, (source + 1 + random_below(random, nodes - 1)) % nodes,
                            1 + random_below(random, 600), random_below(random, 2)};
    struct decision decision;
    struct error error;
    CHECK_WORKS(engine_decide(model->engine, algorithm, &demand, false, &decision, &error));
    if (decision.channel) {
        mark(model, decision.channel, NULL, decision.channel);
        engine_reserve(model->engine, decision.channel);
        model->live[model->live_count++] = decision.channel;
    }
    return decision.outcome;
}

TEST(masks_follow_the_lightpaths)
{
    struct profile profile = fixture_profile("cala");
    unsigned outcomes[OUTCOME_COUNT] = {0};
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct random random = {seed};
        struct error error;
        struct network *network = fixture_random_network(&random, SLOTS);
        struct algorithm *algorithm = fixture_algorithm(seed % 2 ? "cala" : "ksp:k=4");
        struct model model = {.engine = engine_create(network, &profile, 1, &error)};
        for (int step = 0; step < 400; step++) {
            if (random_below(&random, MOST_LIVE) < model.live_count)
                release(&model, random_below(&random, model.live_count));
            else
                outcomes[request(&model, algorithm, &random)]++;
        }
        check_masks(&model);
        while (model.live_count)
            release(&model, 0);
        check_masks(&model);
        algorithm_destroy(algorithm);
        engine_destroy(model.engine);
        network_destroy(network);
    }
    CHECK(outcomes[OUTCOME_ACCEPTED] > 1000 && outcomes[OUTCOME_NO_SPECTRUM] > 1000);
}

struct answer {
    enum outcome outcome;
    uint32_t slots;
    char text[1024]; /* the format, or why there is none */
};

/* Asks an empty network for a lightpath from its first node to its last. */
static struct answer ask(const char *csv, const char *profile_name, double gbps, bool bidirectional)
{
    struct error error;
    struct network *network = fixture_network(csv);
    struct profile profile = fixture_profile(profile_name);
    struct engine *engine = engine_create(network, &profile, 1, &error);
    struct algorithm *algorithm = fixture_algorithm("ksp");
    struct demand demand = {0, network->node_count - 1, gbps, bidirectional};
    struct decision decision;
    CHECK_WORKS(engine_decide(engine, algorithm, &demand, false, &decision, &error));
    struct answer answer = {decision.outcome, decision.channel ? decision.channel->slots : 0, ""};
    if (decision.channel)
        text_append(answer.text, sizeof answer.text, "%s",
                    profile.formats[decision.channel->format].name);
    else
        engine_explain(engine, answer.text, sizeof answer.text);
    engine_discard(engine, decision.channel);
    algorithm_destroy(algorithm);
    engine_destroy(engine);
    network_destroy(network);
    return answer;
}

TEST(reach_holds_to_the_metre)
{
    struct answer at = ask("a,b,km\nA,B,0.1\nB,C,249.9\n", "cala", 300, false);
    struct answer past = ask("a,b,km\nA,B,0.101\nB,C,249.9\n", "cala", 300, false);
    CHECK_TEXT(at.text, "64QAM");
    CHECK_EQUAL(at.slots, 2);
    CHECK_TEXT(past.text, "32QAM");
    CHECK_EQUAL(past.slots, 3);
}

TEST(reach_can_be_in_hops)
{
    struct answer answer = ask("a,b,km\nA,B,9000\nB,C,9000\nC,D,1\n", "planning", 100, false);
    CHECK_TEXT(answer.text, "QPSK");
}

TEST(the_longer_direction_decides_for_a_bidirectional_lightpath)
{
    static const char csv[] = "a,b,km\nA,B,200\nB,A,300\n";
    struct answer one = ask(csv, "cala", 100, false), both = ask(csv, "cala", 100, true);
    CHECK_TEXT(one.text, "64QAM");
    CHECK_TEXT(both.text, "32QAM");
}

TEST(refusals_name_their_cause)
{
    struct answer apart = ask("a,b,km\nA,B,1\nC,D,1\n", "cala", 100, false);
    CHECK(apart.outcome == OUTCOME_NO_ROUTE);
    CHECK_TEXT(apart.text, "no route leads from A to D");

    struct answer far = ask("a,b,km\nA,B,8000.001\n", "cala", 100, false);
    CHECK(far.outcome == OUTCOME_QOT);
    CHECK_HAS(far.text, "route A > B is 8000.001 km long; BPSK reaches 8000 km");

    /* The guard must fit too, and a second route beyond reach does not hide the real cause. */
    struct answer narrow = ask("a,b,km,slots\nA,B,100,2\nA,B,9000,100\n", "cala", 300, false);
    CHECK(narrow.outcome == OUTCOME_NO_SPECTRUM);
    CHECK_HAS(narrow.text, "no 3 free slots in a row (2 in 64QAM, 1 as guard)");
}

TEST(slots_are_rounded_up_but_not_for_rounding_errors)
{
    struct profile profile = {.formats[0].gbps_per_slot = 0.3};
    CHECK_EQUAL(profile_signal_slots(&profile, 0, 2.1), 7);
    CHECK_EQUAL(profile_signal_slots(&profile, 0, 2.100001), 8);
    CHECK_EQUAL(profile_signal_slots(&profile, 0, 1e-300), 1);
}
