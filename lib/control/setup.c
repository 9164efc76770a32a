/* Setting lightpaths up, and tearing them down. */
#include "control_private.h"

#include <inttypes.h>

/* Returns `given` with both its nodes and its links, in the network's own spelling. */
static const struct placement *spell_out(struct control *control, const struct placement *given,
                                         const struct lp_route *route)
{
    struct arena *memory = &control->proposal_memory;
    char **nodes = arena_alloc(memory, (route->hops + 1) * sizeof *nodes);
    char **links = arena_alloc(memory, route->hops * sizeof *links);
    nodes[0] = network_fibre_start(control->network, route->fibres[0]);
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        nodes[hop + 1] = network_fibre_end(control->network, route->fibres[hop]);
        links[hop] = control->network->links[lp_link_of(route->fibres[hop])].name;
    }
    struct placement whole = *given;
    whole.route = (struct names){nodes, route->hops + 1};
    whole.links = (struct names){links, route->hops};
    return arena_copy(memory, &whole, sizeof whole);
}

/* Whether `wanted` has a route, and fixes nothing otherwise than `earlier`, which may be NULL. */
static bool asks_no_more(const struct placement *wanted, const struct placement *earlier)
{
    if (!earlier || (!wanted->route.count && !wanted->links.count))
        return false;
    for (size_t i = 0; i < placement_table.count; i++) {
        const struct field *field = &placement_table.fields[i];
        if (field_is_set(wanted, field) && !field_same(field, wanted, earlier))
            return false;
    }
    return true;
}

/* A placement repeats the one that was given, even if its links have gone since; or the place where
 * the lightpath is now. */
static bool repeats_placement(struct control *control, const struct placement *wanted,
                              const struct lightpath *earlier)
{
    if (asks_no_more(wanted, earlier->intent.placement))
        return true;
    struct error ignored;
    const struct lp_placement *resolved =
        given_resolve(control, wanted, earlier->intent.demand.source, &ignored);
    return resolved &&
           (given_matches(resolved, earlier->working) ||
            asks_no_more(spell_out(control, wanted, &resolved->route), earlier->intent.placement));
}

bool setup_restate_placement(struct control *control, const struct lightpath *lightpath,
                             struct intent *wanted, struct error *error)
{
    const struct placement *old = lightpath->intent.placement;
    if (asks_no_more(wanted->placement, old)) {
        struct placement whole = *wanted->placement;
        whole.route = old->route;
        whole.links = old->links;
        wanted->placement = arena_copy(&control->proposal_memory, &whole, sizeof whole);
        return true;
    }
    const struct lp_placement *resolved =
        given_resolve(control, wanted->placement, wanted->demand.source, error);
    if (!resolved)
        return false;
    wanted->placement = spell_out(control, wanted->placement, &resolved->route);
    return given_matches(resolved, lightpath->working) ||
           fail(error, ERROR_CONFLICT,
                "lightpath %" PRIu64 " is not there; another place needs a new lightpath",
                lightpath->id);
}

static bool repeats_algorithm(struct control *control, const char *wanted,
                              const struct intent *earlier)
{
    /* A retry still matches if the daemon came back with another default, or without the plugin. */
    if (!earlier->algorithm)
        return false;
    if (wanted ? strcmp(wanted, earlier->algorithm) == 0 : earlier->default_algorithm)
        return true;
    struct error ignored;
    const struct algorithm *algorithm = instances_get(&control->instances, wanted, &ignored);
    return algorithm && strcmp(algorithm->text, earlier->algorithm) == 0;
}

/* Returns how a request differs from the one that made `earlier`, or NULL if it repeats it. */
static const char *difference(struct control *control, const struct intent *wanted,
                              const struct lightpath *earlier)
{
    for (size_t i = 0; i < intent_table.count; i++) {
        const struct field *field = &intent_table.fields[i];
        if (field->other && !field_same(field, wanted, &earlier->intent))
            return field->other;
    }
    if (wanted->placement)
        return repeats_placement(control, wanted->placement, earlier) ? NULL : "another placement";
    return repeats_algorithm(control, wanted->algorithm, &earlier->intent) ? NULL
                                                                           : "another algorithm";
}

static bool answer_repeat(struct control *control, const struct intent *wanted,
                          const struct lightpath *earlier, struct verdict *verdict,
                          struct error *error)
{
    const char *different = difference(control, wanted, earlier);
    *verdict = (struct verdict){OUTCOME_ACCEPTED, earlier, .existed = true};
    return !different ||
           fail(error, ERROR_CONFLICT,
                "the name \"%s\" belongs to lightpath %" PRIu64
                ", which has %s; edit or tear that down, or choose another name",
                wanted->name, earlier->id, different) ||
           fail_field(error, "name");
}

static bool check_constraints(struct control *control, const struct intent *intent,
                              struct error *error)
{
    return constraints_check(control, intent, error) &&
           intents_check_partner(control, intent, error);
}

/* Makes the engine's request for the proposal, and completes the proposal's intent. */
static bool make_request(struct control *control, struct path_request *request, struct error *error)
{
    struct intent *intent = &control->proposal.intent;
    if ((intent->constraints && !check_constraints(control, intent, error)) ||
        !constraints_make_request(control, &control->proposal, NULL, request, error))
        return false;
    request->protect = intent->protect;

    if (intent->placement) {
        request->algorithm = control->instances.standard; /* for the backup */
        request->placement =
            given_resolve(control, intent->placement, intent->demand.source, error);
        if (!request->placement)
            return fail_field(error, "placement");
        intent->placement = spell_out(control, intent->placement, &request->placement->route);
        intent->algorithm = NULL;
        intent->default_algorithm = false;
        return true;
    }
    request->algorithm = instances_get(&control->instances, intent->algorithm, error);
    if (!request->algorithm)
        return fail_field(error, "algorithm");
    intent->default_algorithm = !intent->algorithm;
    intent->algorithm = request->algorithm->text;
    return true;
}

static void drop_proposal(struct control *control)
{
    struct lightpath *proposal = &control->proposal;
    if (proposal->working.first) { /* that of a dry run */
        held_discard(control->engine, proposal->working);
        held_discard(control->engine, proposal->backup);
        proposal->working = proposal->backup = (struct path){0};
    }
    if (control->moves.count)
        moves_drop(&control->moves, control->engine, 0);
    control->explanation[0] = '\0';
}

static inline void conclude(struct control *control, const struct decision *decision,
                            const struct algorithm *algorithm, struct verdict *verdict)
{
    control->proposal.working.first = decision->channel;
    control->proposal.backup.first = decision->backup;
    *verdict = (struct verdict){
        .outcome = decision->outcome,
        .lightpath = decision->channel ? &control->proposal : NULL,
        .algorithm = algorithm,
        .work = decision->work,
    };
}

/* Never inline, which keeps the way of a plain request short. */
__attribute__((noinline)) static bool propose_in_full(struct control *control,
                                                      const struct intent *intent, bool dry_run,
                                                      struct verdict *verdict, struct error *error)
{
    struct intent *wanted = &control->proposal.intent;
    *wanted = *intent;
    if (!intents_settle(control, wanted, error))
        return false;

    /* Before any other name is looked up: the network may have lost it since the first time. */
    const struct lightpath *earlier =
        wanted->name ? registry_by_name(&control->registry, wanted->name) : NULL;
    if (earlier)
        return answer_repeat(control, wanted, earlier, verdict, error);

    struct path_request request;
    struct decision decision;
    if (!make_request(control, &request, error))
        return false;
    request.dry_run = dry_run || control->rehearses;
    bool decided = control->settings.max_moves
                       ? rescue_decide(control, &request, &decision, error)
                       : engine_decide_request(control->engine, &request, &decision, error);
    if (!decided)
        return false;
    conclude(control, &decision, request.placement ? NULL : request.algorithm, verdict);
    return true;
}

/* A request with nothing but its ends and its rate, as a simulation makes millions of. */
static bool propose_plainly(struct control *control, const struct intent *intent, bool dry_run,
                            struct verdict *verdict, struct error *error)
{
    struct intent *wanted = &control->proposal.intent;
    struct algorithm *algorithm = control->instances.standard;
    struct decision decision;
    if (!engine_decide(control->engine, algorithm, &intent->demand, dry_run, &decision, error))
        return false;
    *wanted = *intent;
    wanted->default_algorithm = true;
    if (control->settings.keeps_journal) /* otherwise nobody reads it, and copying takes time */
        wanted->algorithm = algorithm->text;
    conclude(control, &decision, algorithm, verdict);
    return true;
}

bool control_propose(struct control *control, const struct intent *intent, bool dry_run,
                     struct verdict *verdict, struct error *error)
{
    drop_proposal(control);
    bool decided = intent_has_pointers(intent) || intent->protect || intent->regenerate ||
                           control->settings.max_moves
                       ? propose_in_full(control, intent, dry_run, verdict, error)
                       : propose_plainly(control, intent, dry_run, verdict, error);
    if (decided && !dry_run && !verdict->existed)
        control->counters.outcomes[verdict->outcome]++;
    return decided;
}

void control_show(struct control *control, const struct demand *demand, engine_looker *look,
                  void *context)
{
    engine_show(control->engine, demand, look, context);
}

const struct lightpath *control_admit(struct control *control, int64_t now_ms)
{
    struct lightpath *proposal = &control->proposal;
    proposal->id = control->last_id + 1;
    proposal->created_ms = now_ms;
    if (control->moves.count)
        journal_make_room(control, proposal->id);
    const struct lightpath *lightpath = journal_create(control, proposal);
    proposal->id = 0;
    proposal->created_ms = 0;
    proposal->deployment = DEPLOYMENT_NONE;
    proposal->working = proposal->backup = (struct path){0};
    return lightpath;
}

void control_teardown(struct control *control, const struct lightpath *lightpath)
{
    journal_delete(control, lightpath, NULL);
    control->counters.teardowns++;
}

uint64_t control_next_expiry(struct control *control)
{
    const struct lightpath *first = leases_first(&control->leases, &control->registry);
    return first ? first->intent.expires_ms : 0;
}

void control_expire(struct control *control, uint64_t now_ms, size_t most)
{
    for (; most; most--) {
        const struct lightpath *first = leases_first(&control->leases, &control->registry);
        if (!first || first->intent.expires_ms > now_ms)
            return;
        journal_delete(control, first, "its lease has expired");
        control->counters.teardowns++;
    }
}

const struct lp_route *control_find_route(struct control *control, const struct placement *given,
                                          uint32_t source, struct error *error)
{
    arena_reset(&control->scratch);
    const struct lp_placement *found = given_resolve(control, given, source, error);
    return found ? &found->route : NULL;
}

void control_rehearse(struct control *control, bool rehearses)
{
    control->rehearses = rehearses;
}
