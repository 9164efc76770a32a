/* Environments that take their steps together. */
#include <inttypes.h>
#include <stdlib.h>

#include "alloc.h"
#include "call.h"
#include "environment.h"
#include "json_text.h"
#include "number.h"
#include "traffic_options.h"

enum {
    MOST_ENVIRONMENTS = 4096,
    MOST_WARMUP = 10000000, /* since a reset cannot be stopped */
};

#define MOST_SLOTS_IN_ALL (UINT64_C(1) << 33)

struct lp_env {
    struct scenario scenario;
    struct engine *engine;
    struct environment_settings settings;
    size_t count;
    struct environment **members;
    bool is_ready;    /* it has been reset, and nothing has failed since */
    bool has_stepped; /* since then */
};

/* As typed. */
struct env_options {
    struct scenario_options system;
    struct traffic_options traffic;
    struct agent_options agent;
    const char *load, *warmup;
};

static bool read_options(const char *const *words, struct env_options *typed, struct error *error)
{
    const struct option_spec table[] = {
        SYSTEM_OPTIONS(typed->system),
        TRAFFIC_OPTIONS(typed->traffic),
        AGENT_OPTIONS(typed->agent),
        {"load", "E", "Erlang offered to the whole network", .text = &typed->load},
        {"warmup", "N", "requests that first fit places after a reset", .text = &typed->warmup},
        {0},
    };
    if (!options_read(table, words, error))
        return false;
    if (typed->traffic.protect)
        return fail(error, ERROR_USAGE,
                    "an action chooses one path, so an environment has no --protect");
    return typed->load || fail(error, ERROR_USAGE, "an environment needs --load, in Erlang");
}

/* The sizes of actions and observations depend on the network as an engine has it. */
static bool make_agent(struct lp_env *env, const struct agent_options *typed, struct error *error)
{
    struct agent *agent = &env->settings.agent;
    env->engine = engine_create(env->scenario.network, &env->scenario.profile, 0, error);
    env->settings.engine = env->engine;
    if (!env->engine || !agent_init(agent, typed, engine_view(env->engine), error))
        return false;
    const struct lp_network *view = engine_view(env->engine);
    uint64_t slots = (uint64_t)view->fibre_count * view->cores * view->slots;
    return (env->count * slots <= MOST_SLOTS_IN_ALL &&
            env->count * agent->observation_size <= AGENT_MAX_NUMBERS &&
            env->count * agent->action_count <= AGENT_MAX_NUMBERS) ||
           fail(error, ERROR_LIMIT,
                "%zu of these environments pass the limit of 2^33 slots, 2^28 observed numbers or "
                "2^28 actions in all",
                env->count);
}

static bool configure(struct lp_env *env, const char *const *words, struct error *error)
{
    struct env_options typed = {0};
    struct environment_settings *settings = &env->settings;
    if (env->count < 1 || env->count > MOST_ENVIRONMENTS)
        return fail(error, ERROR_LIMIT, "there must be from 1 to %d environments",
                    MOST_ENVIRONMENTS);
    if (!read_options(words, &typed, error) ||
        !scenario_load_system(&env->scenario, &typed.system, error))
        return false;
    settings->network = env->scenario.network;
    settings->profile = &env->scenario.profile;
    return traffic_options_apply(&typed.traffic, &env->scenario, &settings->traffic, error) &&
           traffic_parse_load(typed.load, &settings->traffic.load, error) &&
           (!typed.warmup || number_parse_whole(typed.warmup, "--warmup", 0, MOST_WARMUP,
                                                &settings->warmup, error)) &&
           make_agent(env, &typed.agent, error);
}

struct lp_env *lp_env_create(struct lp_call *call, const char *const *options, size_t count)
{
    call_begin(call);
    struct lp_env *env = xcalloc(1, sizeof *env);
    env->count = count;
    if (!call_end(call, configure(env, options, &call->error))) {
        lp_env_destroy(env);
        return NULL;
    }
    env->members = xcalloc(count, sizeof(struct environment *));
    return env;
}

void lp_env_destroy(struct lp_env *env)
{
    if (!env)
        return;
    for (size_t i = 0; env->members && i < env->count; i++)
        environment_destroy(env->members[i]);
    free(env->members);
    engine_destroy(env->engine);
    traffic_model_free(&env->settings.traffic);
    scenario_free(&env->scenario);
    free(env);
}

size_t lp_env_observation_size(const struct lp_env *env)
{
    return env->settings.agent.observation_size;
}

size_t lp_env_action_count(const struct lp_env *env)
{
    return env->settings.agent.action_count;
}

static struct environment_view row_of(const struct lp_env *env, const struct lp_env_arrays *arrays,
                                      size_t index)
{
    return (struct environment_view){arrays->observations + index * lp_env_observation_size(env),
                                     arrays->masks + index * lp_env_action_count(env)};
}

static bool check_exists(const struct lp_env *env, struct error *error)
{
    return env || fail(error, ERROR_USAGE, "the environment is closed");
}

static bool check_ready(const struct lp_env *env, struct error *error)
{
    return check_exists(env, error) &&
           (env->is_ready || fail(error, ERROR_USAGE, "reset the environment first"));
}

bool lp_env_reset(struct lp_call *call, struct lp_env *env, uint64_t seed,
                  const struct lp_env_arrays *arrays)
{
    call_begin(call);
    if (!check_exists(env, &call->error))
        return call_end(call, false);
    env->is_ready = true;
    env->has_stepped = false;
    for (uint32_t i = 0; env->is_ready && i < env->count; i++) {
        environment_destroy(env->members[i]);
        env->members[i] =
            environment_create(&env->settings, seed, i, row_of(env, arrays, i), &call->error);
        env->is_ready = env->members[i] != NULL;
    }
    return call_end(call, env->is_ready);
}

static bool check_actions(const struct lp_env *env, const int64_t *actions, struct error *error)
{
    size_t count = lp_env_action_count(env);
    for (size_t i = 0; i < env->count; i++) {
        if (actions[i] < 0 || (uint64_t)actions[i] >= count)
            return fail(error, ERROR_INVALID,
                        "there is no action %" PRId64 "; they go from 0 to %zu", actions[i],
                        count - 1);
    }
    return true;
}

bool lp_env_step(struct lp_call *call, struct lp_env *env, const struct lp_env_arrays *arrays)
{
    call_begin(call);
    if (!check_ready(env, &call->error) || !check_actions(env, arrays->actions, &call->error))
        return call_end(call, false);
    for (size_t i = 0; env->is_ready && i < env->count; i++) {
        env->is_ready = environment_step(env->members[i], (size_t)arrays->actions[i],
                                         row_of(env, arrays, i), &call->error);
        arrays->outcomes[i] = (uint8_t)environment_outcome(env->members[i]);
    }
    env->has_stepped = true;
    return call_end(call, env->is_ready);
}

static json_t *describe_request(const struct network *network, const struct arrival *request)
{
    const struct demand *demand = &request->demand;
    return json_pack("{ss ss so so so}", "source", network->nodes[demand->source].name,
                     "destination", network->nodes[demand->destination].name, "gbps",
                     json_text_number(demand->gbps), "time", json_text_number(request->time),
                     "holding", json_text_number(request->holding));
}

static json_t *describe_decision(const struct scenario *scenario, const struct environment *member)
{
    enum outcome outcome = environment_outcome(member);
    if (outcome != OUTCOME_ACCEPTED)
        return json_pack("{sb ss}", "accepted", false, "reason", outcome_names[outcome]);
    const struct channel *channel = environment_channel(member);
    json_t *route = json_pack("[s]", network_fibre_start(scenario->network, channel->fibres[0]));
    for (uint32_t hop = 0; hop < channel->hops; hop++) {
        const char *node = network_fibre_end(scenario->network, channel->fibres[hop]);
        json_array_append_new(route, json_string(node));
    }
    const struct format *format = &scenario->profile.formats[channel->format];
    return json_pack("{sb so ss ss* si si si}", "accepted", true, "route", route, "modulation",
                     format_modulation(format), "mode",
                     scenario->profile.has_modes ? format->name : NULL, "core", channel->core,
                     "first_slot", channel->first_slot, "slots", channel->slots);
}

static json_t *describe(const struct lp_env *env, size_t index, struct error *error)
{
    if (!check_ready(env, error))
        return NULL;
    if (index >= env->count) {
        error_set(error, ERROR_INVALID, "there is no environment %zu", index);
        return NULL;
    }
    const struct environment *member = env->members[index];
    return json_pack(
        "{so so}", "request", describe_request(env->scenario.network, environment_request(member)),
        "decision", env->has_stepped ? describe_decision(&env->scenario, member) : json_null());
}

const char *lp_env_describe(struct lp_call *call, const struct lp_env *env, size_t index)
{
    call_begin(call);
    return call_end_with_json(call, describe(env, index, &call->error));
}
