/* Finding routes and backups for the lightpaths that wait.
 *
 * Asking the algorithm about each of them after each teardown would bring a daemon to a halt in an
 * outage. So after a miss the engine says whether there is room at all. If there is none, any later
 * place must use slots that have been freed since, and the lightpath is tried only when there is a
 * route with room over such slots.
 *
 * If there may be room, the lightpath is in doubt: its algorithm does not try every route, or lit
 * channels disturb it, or its plugin failed. Then any change might help, and nothing tells which.
 * Such lightpaths are tried too when freed slots bring room, and besides by turns. Both have an
 * allowance of work for each release, so that the cost of a teardown stays bounded. */
#include "control_private.h"

#include <stdlib.h>

#include "prospects.h"

enum {
    ATTEMPT_WORK = 100, /* what an attempt costs besides its search */
    QUICK_WORK = 200,   /* about what a search for room costs */

    /* For those in doubt: the work that a release allows, and how much of it can be saved up. */
    HINTED_ALLOWANCE = 50000,
    HINTED_SAVINGS = 2000000,
    TURN_ALLOWANCE = 1000,
    TURN_SAVINGS = 200000,

    SIEVE_WIDTHS = 32, /* wider channels go through the sieve of this width */
};

struct round {
    struct control *control;
    struct work work;
    bool plugin_failed;
    struct error *error; /* of the first that did */
};

/* The masks of prospects_sieve for one freed channel, made when they are first needed. */
struct sieves {
    struct control *control;
    const struct channel *freed;
    uint64_t *masks[2][SIEVE_WIDTHS + 1]; /* by direction and width: upstream, then downstream */
};

static inline bool may_help(struct sieves *sieves, const struct waiting_item *item, uint32_t nodes)
{
    uint32_t width = item->least_width < SIEVE_WIDTHS ? item->least_width : SIEVE_WIDTHS;
    uint64_t **masks = &sieves->masks[item->bidirectional][width];
    if (!*masks) {
        *masks = arena_alloc(&sieves->control->scratch, 2 * nodes * sizeof **masks);
        prospects_sieve(sieves->control->engine, sieves->freed, width, item->bidirectional, *masks,
                        *masks + nodes);
    }
    return (*masks)[item->source] & (*masks)[nodes + item->destination];
}

static void give_hints(struct control *control, uint32_t which)
{
    struct waiting *waiting = &control->waiting;
    struct sieves sieves = {control, .freed = waiting->freed[which]};
    uint32_t nodes = control->network->node_count;
    arena_reset(&control->scratch);
    for (struct waiting_item *item = waiting->items, *end = item + waiting->size; item < end;
         item++) {
        if ((item->wait == WAIT_FOR_ROOM || item->wait == WAIT_IN_DOUBT) &&
            may_help(&sieves, item, nodes)) {
            item->hints |= (uint64_t)1 << which;
            waiting->due = true;
        }
    }
}

static void pay_off(int64_t *debt, int64_t allowance)
{
    *debt = *debt > allowance ? *debt - allowance : 0;
}

/* Wakes those in doubt whose turn it is. Each is charged what it took last time. */
static void give_turns(struct control *control)
{
    struct waiting *waiting = &control->waiting;
    struct retries *retries = &control->retries;
    for (size_t seen = 0; seen < waiting->size && retries->turn_debt < TURN_SAVINGS; seen++) {
        if (retries->next_turn >= waiting->size)
            retries->next_turn = 0;
        struct waiting_item *item = &waiting->items[retries->next_turn++];
        if (item->wait == WAIT_IN_DOUBT) {
            item->wait = WAIT_NO_MORE;
            retries->turn_debt += item->work;
            waiting->due = true;
        }
    }
    /* Those that were woken say so again if they are still in doubt. */
    if (retries->turn_debt < TURN_SAVINGS)
        retries->any_doubtful = false;
}

static void consider_freed(struct control *control)
{
    struct retries *retries = &control->retries;
    pay_off(&retries->hinted_debt, HINTED_ALLOWANCE);
    pay_off(&retries->turn_debt, TURN_ALLOWANCE);
    if (retries->any_doubtful)
        give_turns(control);
    for (uint32_t i = 0; i < control->waiting.freed_count; i++)
        give_hints(control, i);
}

static struct waiting_item *item_of(struct control *control, const struct entry *entry)
{
    return &control->waiting.items[entry->waiting_place];
}

static bool make_request(struct control *control, const struct entry *entry,
                         struct path_request *request)
{
    struct error ignored;
    return reroute_make_request(control, &entry->lightpath,
                                entry->lightpath.state == LIGHTPATH_ACTIVE, NULL, request,
                                &ignored);
}

/* Sets what the lightpath is to wait for, as far as the spectrum tells. */
static void assess(struct round *round, const struct entry *entry)
{
    struct control *control = round->control;
    struct waiting_item *item = item_of(control, entry);
    struct path_request request;
    item->wait = WAIT_FOR_ROUTE;
    if (!make_request(control, entry, &request))
        return;
    struct prospects prospects = prospects_assess(control->engine, &request);
    work_spend(&round->work, prospects.work);
    item->least_width = prospects.least_width;
    if (prospects.prospect == PROSPECT_NO_ROOM)
        item->wait = WAIT_FOR_ROOM;
    if (prospects.prospect == PROSPECT_ROOM)
        item->wait = WAIT_IN_DOUBT;
}

static bool has_room_at_hints(struct round *round, const struct entry *entry, uint64_t hints)
{
    struct control *control = round->control;
    struct path_request request;
    if (!make_request(control, entry, &request))
        return false;
    uint64_t work = 0;
    bool room = false;
    for (; hints && !room; hints &= hints - 1)
        room = prospects_near(control->engine, &request,
                              control->waiting.freed[__builtin_ctzll(hints)], &work);
    work_spend(&round->work, work);
    return room;
}

/* Only the first miss makes an event. `cause` is NULL if the engine has it. */
static void report_miss(struct control *control, struct entry *entry, const char *cause)
{
    if (entry->reported)
        return;
    const struct lightpath *lightpath = &entry->lightpath;
    char detail[DETAIL_BYTES] = "", explanation[DETAIL_BYTES];
    if (!cause)
        engine_explain(control->engine, explanation, sizeof explanation);
    text_append(
        detail, sizeof detail, "%s%s",
        lightpath->state == LIGHTPATH_FAILED ? "" : "no backup: ", cause ? cause : explanation);
    struct lightpath same = *lightpath;
    journal_revise(control, CHANGE_NOT_RESTORED, lightpath, &same, detail);
}

static void give_path(struct control *control, const struct lightpath *lightpath, struct path path,
                      const char *detail)
{
    struct lightpath after = *lightpath;
    if (lightpath->state == LIGHTPATH_ACTIVE) {
        after.backup = path;
        journal_revise(control, CHANGE_BACKUP_FOUND, lightpath, &after, detail);
        return;
    }
    after.working = path;
    after.state = LIGHTPATH_ACTIVE;
    control->counters.restored++;
    journal_revise(control, CHANGE_RESTORED, lightpath, &after, detail);
}

static void await_repair(struct control *control, struct entry *entry)
{
    const struct lightpath *lightpath = &entry->lightpath;
    if (path_find_marked(lightpath->working, control->down) == NO_INDEX) {
        give_path(control, lightpath, lightpath->working, NULL);
        return;
    }
    report_miss(control, entry, "it is not to be restored, and waits for the repair");
    item_of(control, entry)->wait = WAIT_FOR_ROUTE;
}

enum attempt_result {
    ATTEMPT_PLACED,
    ATTEMPT_MISSED,
    ATTEMPT_NO_ROUTE,
};

/* Only at the first attempt after a cut: the many that follow could not afford it. */
static bool make_room(struct control *control, const struct entry *entry, struct decision *decision,
                      struct error *error)
{
    const struct lightpath *lightpath = &entry->lightpath;
    struct path_request request;
    if (entry->reported || !rescue_may_help(control, decision))
        return true;
    moves_drop(&control->moves, control->engine, 0); /* those of a dry run */
    if (!reroute_make_request(control, lightpath, lightpath->state == LIGHTPATH_ACTIVE, NULL,
                              &request, error))
        return false;
    reroute_choose_algorithm(control, &lightpath->intent, &request);
    if (!rescue_request(control, lightpath, &request, decision, error))
        return false;
    if (control->moves.count) {
        journal_make_room(control, lightpath->id);
        waiting_wake_all(&control->waiting, WAIT_FOR_ROOM); /* this round is past freed slots */
    }
    return true;
}

static enum attempt_result ask_algorithm(struct round *round, struct entry *entry)
{
    struct control *control = round->control;
    const struct lightpath *lightpath = &entry->lightpath;
    struct decision decision = {0};
    struct error error;
    bool decided = lightpath->state == LIGHTPATH_FAILED
                       ? reroute_working(control, lightpath, NULL, false, &decision, &error)
                       : reroute_backup(control, lightpath, NULL, &decision, &error);
    decided = decided && make_room(control, entry, &decision, &error);
    work_spend(&round->work, ATTEMPT_WORK + decision.work);
    if (!decided) {
        if (error.code == ERROR_PLUGIN && !round->plugin_failed) {
            *round->error = error;
            round->plugin_failed = true;
        }
        report_miss(control, entry, error.message);
        return ATTEMPT_MISSED;
    }
    if (!decision.channel) {
        report_miss(control, entry, NULL);
        item_of(control, entry)->quick = decision.work < QUICK_WORK;
        return decision.outcome == OUTCOME_NO_ROUTE ? ATTEMPT_NO_ROUTE : ATTEMPT_MISSED;
    }
    give_path(control, lightpath, (struct path){decision.channel},
              reroute_stand_in(control, lightpath));
    return ATTEMPT_PLACED;
}

/* For a lightpath that may have room. Returns whether it still waits as before. */
static bool attempt(struct round *round, struct entry *entry)
{
    enum attempt_result result = ask_algorithm(round, entry);
    if (result == ATTEMPT_PLACED)
        return false;
    item_of(round->control, entry)->wait =
        result == ATTEMPT_MISSED ? WAIT_IN_DOUBT : WAIT_FOR_ROUTE;
    return true;
}

/* After a cut most lightpaths find a place, and a miss needs the algorithm's explanation, so then
 * the algorithm comes first. Later on most have no room, which the engine finds out sooner. */
static void try_woken(struct round *round, struct entry *entry)
{
    struct control *control = round->control;
    if (entry->lightpath.state == LIGHTPATH_FAILED && entry->lightpath.intent.no_restore) {
        await_repair(control, entry);
    } else if (entry->reported) {
        assess(round, entry);
        if (item_of(control, entry)->wait == WAIT_IN_DOUBT)
            attempt(round, entry);
    } else if (attempt(round, entry) && item_of(control, entry)->wait == WAIT_IN_DOUBT) {
        assess(round, entry);
    }
}

static void try_hinted(struct round *round, struct entry *entry, uint64_t hints)
{
    struct retries *retries = &round->control->retries;
    bool doubtful = item_of(round->control, entry)->wait == WAIT_IN_DOUBT;
    if (doubtful && retries->hinted_debt >= HINTED_SAVINGS)
        return;
    uint64_t before = round->work.done;
    if ((doubtful && item_of(round->control, entry)->quick) ||
        has_room_at_hints(round, entry, hints))
        attempt(round, entry);
    if (doubtful)
        retries->hinted_debt += (int64_t)(round->work.done - before);
}

static void try_item(struct round *round, struct waiting_item *item)
{
    struct control *control = round->control;
    struct entry *entry = item->entry;
    uint64_t hints = item->hints, before = round->work.done;
    bool woken = item->wait == WAIT_NO_MORE;
    item->hints = 0;
    if (woken)
        try_woken(round, entry);
    else
        try_hinted(round, entry, hints);

    /* The list may have moved. */
    if (entry->waiting_place == NO_INDEX || item_of(control, entry)->wait != WAIT_IN_DOUBT)
        return;
    control->retries.any_doubtful = true;
    uint64_t work = round->work.done - before;
    if (woken || !item_of(control, entry)->work)
        item_of(control, entry)->work =
            work < ENGINE_WORK_LIMIT ? (uint32_t)work : ENGINE_WORK_LIMIT;
}

/* Tries those that are due, the most urgent first. */
static void pass(struct round *round)
{
    struct waiting *waiting = &round->control->waiting;
    waiting_tidy(waiting);
    waiting->due = false;
    for (size_t i = 0; i < waiting->sorted; i++) {
        struct waiting_item *item = &waiting->items[i];
        if (item->wait != WAIT_NO_MORE && !item->hints)
            continue;
        /* Those that have just been restored must get their place among those that lack a backup.
         */
        bool must_sort = !item->failed && waiting->sorted < waiting->size;
        if (must_sort || work_exhausted(&round->work)) {
            waiting->due = true;
            return;
        }
        try_item(round, item);
    }
}

/* Those with a hint that could not be followed up are tried in full next time. */
static void drop_freed(struct control *control)
{
    struct waiting *waiting = &control->waiting;
    for (size_t i = 0; waiting->due && waiting->freed_count && i < waiting->size; i++) {
        if (waiting->items[i].hints) {
            waiting->items[i].hints = 0;
            waiting->items[i].wait = WAIT_NO_MORE;
        }
    }
    while (waiting->freed_count)
        engine_discard(control->engine, waiting->freed[--waiting->freed_count]);
}

static bool run_round(struct control *control, struct error *error)
{
    struct waiting *waiting = &control->waiting;
    struct round round = {control, {.limit = ENGINE_WORK_LIMIT}, .error = error};
    bool all_woken = waiting->woken >= WAIT_FOR_ROOM;
    waiting_tidy(waiting);
    if (waiting->freed_count && !all_woken)
        consider_freed(control);
    while (waiting->due && !work_exhausted(&round.work))
        pass(&round);
    drop_freed(control);
    return !round.plugin_failed;
}

bool control_is_restoring(const struct control *control)
{
    const struct waiting *waiting = &control->waiting;
    return waiting->due || waiting->woken || waiting->freed_count;
}

bool control_restore(struct control *control, struct error *error)
{
    return !control_is_restoring(control) || run_round(control, error);
}

bool control_has_waiting(const struct control *control)
{
    return control->waiting.count;
}

bool control_has_doubtful(const struct control *control)
{
    return control->waiting.count && control->retries.any_doubtful &&
           control->retries.all_tried_at != control->sequence;
}

void control_wake_doubtful(struct control *control)
{
    waiting_wake_all(&control->waiting, WAIT_IN_DOUBT);
    control->retries.any_doubtful = false;
    control->retries.all_tried_at = control->sequence;
}
