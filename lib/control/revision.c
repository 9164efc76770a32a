/* Paths for a lightpath that gets another rate or other constraints, moving as little as will do.
 */
#include "control_private.h"

#include <stdio.h>

struct revision {
    struct control *control;
    const struct lightpath *old;
    struct lightpath new; /* it has each path of `old` until it has found its own */
    bool needs_backup;

    /* What was given and must be kept: the route, and each index that is not NO_INDEX. */
    bool keeps_route;
    struct lp_placement kept;

    enum outcome outcome;
    uint64_t work;
    struct error *error;
};

static uint32_t kept_index(uint32_t given, uint32_t actual)
{
    return given == actual ? given : NO_INDEX;
}

/* A lightpath that a cut has taken from its given place is not held to the one that it has now. */
static void find_what_to_keep(struct revision *job)
{
    const struct intent *intent = &job->old->intent;
    struct error ignored;
    const struct lp_placement *given =
        given_resolve(job->control, intent->placement, intent->demand.source, &ignored);
    job->keeps_route = given && given_route_is(given, job->old->working);
    if (!job->keeps_route)
        return;
    const struct channel *channel = job->old->working.first;
    job->kept.format = kept_index(given->format, channel->format);
    job->kept.core = kept_index(given->core, channel->core);
    job->kept.first_slot = kept_index(given->first_slot, channel->first_slot);
}

void revision_explain(struct control *control, const char *prefix)
{
    size_t length = (size_t)snprintf(control->explanation, DETAIL_BYTES, "%s", prefix);
    engine_explain(control->engine, control->explanation + length, DETAIL_BYTES - length);
}

/* Takes note of a decision. A refusal is explained at once, while the spectrum is as it saw it. */
static struct channel *conclude(struct revision *job, const struct decision *decision,
                                const char *whose)
{
    job->outcome = decision->outcome;
    job->work += decision->work;
    if (!decision->channel)
        revision_explain(job->control, whose);
    return decision->channel;
}

/* The request for a segment that stays on its route, which has met the limits of routes already. */
static bool make_segment_request(struct revision *job, const struct channel *segment,
                                 struct path_constraints *constraints, struct path_request *request)
{
    if (!reroute_make_request(job->control, &job->new, false, NULL, request, job->error))
        return false;
    const struct lp_fibre *fibres = engine_view(job->control->engine)->fibres;
    request->demand.source = fibres[segment->fibres[0]].from;
    request->demand.destination = fibres[segment->fibres[segment->hops - 1]].to;
    request->regenerate = false;
    request->cuts = segment->cuts;
    if (request->constraints) {
        *constraints = path_constraints_of_spectrum(request->constraints);
        request->constraints = constraints;
    }
    return true;
}

/* Sets `*made` to a channel in place of `segment`, or else beside it on its route, or to NULL. */
static bool revise_segment(struct revision *job, struct channel *segment, struct lp_placement kept,
                           struct channel **made)
{
    struct engine *engine = job->control->engine;
    struct path_constraints constraints;
    struct path_request request;
    struct decision decision;
    if (!make_segment_request(job, segment, &constraints, &request))
        return false;
    kept.route = channel_route(segment);
    request.placement = &kept;

    engine_release(engine, segment);
    bool decided = engine_decide_in_place(engine, &request, segment, &decision, job->error);
    *made = decided ? conclude(job, &decision, "") : NULL;
    engine_reserve(engine, segment);
    if (!decided || *made || kept.first_slot != NO_INDEX || job->old->state == LIGHTPATH_FAILED)
        return decided;

    if (!engine_decide_request(engine, &request, &decision, job->error))
        return false;
    *made = conclude(job, &decision, "");
    return true;
}

static bool route_will_do(struct revision *job, struct path path, bool as_backup)
{
    struct error cause;
    if (verify_route(job->control, &job->new, path, as_backup, &cause))
        return true;
    job->outcome = OUTCOME_NO_ROUTE;
    snprintf(job->control->explanation, DETAIL_BYTES, "%s", cause.message);
    return false;
}

/* Puts the new segments in the place of the old ones that they are for, or with `undo` back. */
static void exchange(struct engine *engine, struct channel *old, struct channel *new, bool undo)
{
    engine_release(engine, undo ? new : old);
    engine_reserve(engine, undo ? old : new);
}

/* Sets `*made` to a path with the segments of `old`, or to none. Each new one is lit while the next
 * are decided, since they may disturb one and the same channel. */
static bool revise_segments(struct revision *job, struct path old, struct lp_placement kept,
                            struct path *made)
{
    struct engine *engine = job->control->engine;
    *made = (struct path){0};
    struct channel **end = &made->first, *segment = old.first;
    bool decided = true;
    for (; segment; segment = segment->next, end = &(*end)->next) {
        decided = revise_segment(job, segment, kept, end);
        if (!decided || !*end)
            break;
        if (segment->next)
            exchange(engine, segment, *end, false);
    }
    for (struct channel *was = old.first, *now = made->first; now && was->next;
         was = was->next, now = now->next)
        exchange(engine, was, now, true);
    if (segment) {
        held_discard(engine, *made);
        *made = (struct path){0};
    }
    return decided;
}

/* Sets `*made` to a path on the route of `old`, or to none. It may be cut at other nodes. */
static bool revise_on_route(struct revision *job, struct path old, struct lp_placement kept,
                            struct path *made)
{
    if (!revise_segments(job, old, kept, made))
        return false;
    if (made->first || !job->new.intent.regenerate || job->old->state == LIGHTPATH_FAILED)
        return true;
    struct path_request request;
    struct decision decision;
    if (!reroute_make_request(job->control, &job->new, false, NULL, &request, job->error))
        return false;
    kept.route = path_route(old, &job->control->scratch);
    request.placement = &kept;
    if (!engine_decide_request(job->control->engine, &request, &decision, &(struct error){0}))
        return true; /* a link of the route has just gone down */
    made->first = conclude(job, &decision, "");
    return true;
}

/* The new working path is lit meanwhile, since the two may disturb one and the same channel. */
static bool revise_backup(struct revision *job)
{
    struct engine *engine = job->control->engine;
    held_release(engine, job->old->working);
    held_reserve(engine, job->new.working);
    job->new.backup = (struct path){0};
    bool decided = true;
    if (job->old->backup.first && route_will_do(job, job->old->backup, true))
        decided = revise_on_route(job, job->old->backup, ANY_PLACEMENT, &job->new.backup);
    if (decided && !job->new.backup.first) {
        struct decision decision;
        decided = reroute_backup(job->control, &job->new, NULL, &decision, job->error);
        if (decided)
            job->new.backup.first = conclude(job, &decision, "no backup: ");
    }
    held_release(engine, job->new.working);
    held_reserve(engine, job->old->working);
    return decided;
}

/* Leaves the new version with both its paths, or with no working one. */
static bool keep_working_route(struct revision *job)
{
    job->new.working = (struct path){0};
    if (!job->old->working.first || !route_will_do(job, job->old->working, false))
        return true;
    if (!revise_on_route(job, job->old->working, job->kept, &job->new.working))
        return false;
    if (!job->new.working.first || !job->needs_backup)
        return true;
    bool decided = revise_backup(job);
    if (!decided || !job->new.backup.first) {
        held_discard(job->control->engine, job->new.working);
        job->new.working = (struct path){0};
    }
    return decided;
}

static bool move(struct revision *job)
{
    struct decision decision;
    if (!reroute_working(job->control, &job->new, NULL, job->needs_backup, &decision, job->error))
        return false;
    job->new.working.first = conclude(job, &decision, "");
    job->new.backup.first = decision.backup;
    job->new.state = LIGHTPATH_ACTIVE;
    return true;
}

/* What keeps the lightpath from moving, or NULL. */
static const char *tie(const struct revision *job)
{
    if (job->keeps_route && job->kept.format != NO_INDEX)
        return "its route and format were given";
    if (job->keeps_route)
        return job->kept.first_slot == NO_INDEX ? "its route was given"
                                                : "its route and slot were given";
    return job->old->state == LIGHTPATH_FAILED && job->old->intent.no_restore
               ? "it waits for the repair of its route"
               : NULL;
}

static bool decide(struct revision *job, bool may_move)
{
    if (job->old->intent.placement)
        find_what_to_keep(job);
    /* New constraints that contradict what was given are an error, unless that may be given up. */
    if (!keep_working_route(job) &&
        !(job->keeps_route && may_move && job->error->code == ERROR_INVALID))
        return false;
    if (job->new.working.first)
        return true;
    if (tie(job) && !may_move) {
        text_append(job->control->explanation, DETAIL_BYTES,
                    "; %s, so it moves only with --allow-move", tie(job));
        return true;
    }
    if (job->keeps_route) { /* giving up the slot may be enough */
        *job->error = (struct error){0};
        job->kept = ANY_PLACEMENT;
        if (!keep_working_route(job))
            return false;
    }
    return job->new.working.first || move(job);
}

bool revision_decide(struct control *control, const struct lightpath *old, struct lightpath *after,
                     bool may_move, struct verdict *verdict, struct error *error)
{
    struct revision job = {control, old, *after, .kept = ANY_PLACEMENT, .error = error};
    /* One that lacks its backup already is not held up by that. */
    job.needs_backup = after->intent.protect && old->state == LIGHTPATH_ACTIVE &&
                       (old->backup.first || !old->intent.protect);
    if (!decide(&job, may_move))
        return false;
    *after = job.new;
    *verdict = (struct verdict){OUTCOME_ACCEPTED, old, .work = job.work};
    if (!after->working.first)
        *verdict = (struct verdict){job.outcome, .work = job.work};
    return true;
}
