#include "prospects.h"

#include <float.h>
#include <string.h>

#include "engine_private.h"

/* One request, looked for on one core at a time. */
struct enquiry {
    struct engine *engine;
    const struct demand *demand;
    struct path_constraints constraints;
    struct menu menu;
    bool unbounded; /* the searches here cannot rule out that it has room */
    struct vacancy_query query;
    uint64_t work;
};

static void begin(struct enquiry *enquiry, struct engine *engine,
                  const struct path_request *request)
{
    enquiry->engine = engine;
    enquiry->demand = &request->demand;
    enquiry->work = 0;
    enquiry->constraints = request->constraints ? *request->constraints : path_constraints_none();
    enquiry->unbounded =
        request->regenerate || path_constraints_invite_shift(&enquiry->constraints);
    menu_init(&enquiry->menu, &engine->profile);
    menu_set_rate(&enquiry->menu, &engine->profile, request->demand.gbps);
    menu_constrain(&enquiry->menu, &engine->qot, &enquiry->constraints);
    for (uint32_t place = 0; request->regenerate && place < enquiry->menu.count; place++) {
        if (enquiry->menu.budget[place] > 0)
            enquiry->menu.budget[place] = DBL_MAX;
    }

    enquiry->query = (struct vacancy_query){request->demand.source, request->demand.destination,
                                            enquiry->constraints.avoided, -HUGE_VAL};
    for (uint32_t format = 0; format < engine->profile.format_count; format++) {
        if (enquiry->menu.budget[format] > enquiry->query.most_impairment)
            enquiry->query.most_impairment = enquiry->menu.budget[format];
    }
}

/* The first slot of the lowest channel of `width` that reaches up to `slot`. */
static uint32_t lowest_start(uint32_t slot, uint32_t width)
{
    return slot >= width ? slot + 1 - width : 0;
}

static uint64_t lowest_bits(uint32_t count)
{
    return count < 64 ? ((uint64_t)1 << count) - 1 : UINT64_MAX;
}

/* The least impairment of a free channel that overlaps the slots from `low` to below `end`. It
 * stops at the first that is within `enough`. */
static double least_impairment(struct enquiry *enquiry, uint32_t core, uint32_t low, uint32_t end,
                               uint32_t width, double enough)
{
    struct slot_range allowed = path_constraints_window(&enquiry->constraints);
    uint32_t first = lowest_start(low, width);
    uint32_t allowed_end = lowest_start(allowed.end + enquiry->engine->profile.guard_slots, width);
    if (first < allowed.first)
        first = allowed.first;
    if (end > allowed_end)
        end = allowed_end;

    double least = HUGE_VAL;
    for (; first < end && (isinf(least) || least > enough); first += 64) {
        struct slot_window window = {core, first, lowest_bits(end - first), width,
                                     enquiry->demand->bidirectional};
        least = fmin(least, vacancy_least_impairment(enquiry->engine->vacancy, &window,
                                                     &enquiry->query, &enquiry->work));
    }
    return least;
}

/* Lower formats are no narrower, so a route that has room for one has room for all above it. What
 * the search finds for one format is therefore a bound for those below. */
static bool has_room(struct enquiry *enquiry, uint32_t core, uint32_t low, uint32_t end)
{
    if (enquiry->constraints.core != NO_INDEX && enquiry->constraints.core != core)
        return false;
    if (enquiry->unbounded)
        return true;
    double least = 0;
    for (uint32_t format = enquiry->engine->profile.format_count; format--;) {
        double budget = enquiry->menu.budget[format];
        if (least > budget)
            continue;
        least = least_impairment(enquiry, core, low, end, enquiry->menu.width[format], budget);
        if (isinf(least))
            return false;
        if (least <= budget)
            return true;
    }
    return false;
}

struct prospects prospects_assess(struct engine *engine, const struct path_request *request)
{
    struct enquiry enquiry;
    begin(&enquiry, engine, request);
    double least = vacancy_least_impairment(engine->vacancy, &(struct slot_window){.starts = 1},
                                            &enquiry.query, &enquiry.work);
    if (isinf(least))
        return (struct prospects){PROSPECT_NO_ROUTE, .work = enquiry.work};

    struct prospects prospects = {PROSPECT_NO_ROOM, .least_width = UINT32_MAX};
    for (uint32_t format = 0; format < engine->profile.format_count; format++) {
        if (least <= enquiry.menu.budget[format])
            prospects.least_width = enquiry.menu.width[format];
        else
            enquiry.menu.budget[format] = -HUGE_VAL;
    }
    for (uint32_t core = 0; core < engine->graph.cores; core++) {
        /* A search that is cut short rules nothing out. */
        if (enquiry.work > ENGINE_WORK_LIMIT || has_room(&enquiry, core, 0, engine->graph.slots)) {
            prospects.prospect = PROSPECT_ROOM;
            break;
        }
    }
    prospects.work = enquiry.work;
    return prospects;
}

bool prospects_near(struct engine *engine, const struct path_request *request,
                    const struct channel *freed, uint64_t *work)
{
    struct enquiry enquiry;
    begin(&enquiry, engine, request);
    bool room = has_room(&enquiry, freed->core, freed->first_slot, channel_end_slot(freed));
    *work += enquiry.work;
    return room;
}

void prospects_sieve(struct engine *engine, const struct channel *freed, uint32_t width,
                     bool bidirectional, uint64_t *upstream, uint64_t *downstream)
{
    uint32_t first = lowest_start(freed->first_slot, width);
    uint32_t count = channel_end_slot(freed) - first;
    if (count > 64) { /* more than one window holds, so everything passes */
        memset(upstream, 0xff, engine->graph.node_count * sizeof *upstream);
        memset(downstream, 0xff, engine->graph.node_count * sizeof *downstream);
        return;
    }
    struct slot_window window = {freed->core, first, lowest_bits(count), width, bidirectional};
    vacancy_spread(engine->vacancy, &window, freed, upstream, downstream);
}
