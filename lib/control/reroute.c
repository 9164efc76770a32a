/* Deciding on new paths for a lightpath that exists. */
#include "control_private.h"

/* Its own algorithm, or NULL if that is no longer there. */
static struct algorithm *own_algorithm(struct control *control, const struct intent *intent)
{
    struct error ignored;
    return instances_get(&control->instances, intent->default_algorithm ? NULL : intent->algorithm,
                         &ignored);
}

const char *reroute_stand_in(struct control *control, const struct lightpath *lightpath)
{
    return own_algorithm(control, &lightpath->intent)
               ? NULL
               : "by the default algorithm, since its own is not loaded";
}

bool reroute_make_request(struct control *control, const struct lightpath *lightpath,
                          bool for_backup, const bool *avoided, struct path_request *request,
                          struct error *error)
{
    arena_reset(&control->scratch);
    if (for_backup) {
        size_t size = control->network->link_count * sizeof(bool);
        bool *marks = avoided ? arena_copy(&control->scratch, avoided, size)
                              : memset(arena_alloc(&control->scratch, size), 0, size);
        path_mark_shared(lightpath->working, control->network, marks);
        avoided = marks;
    }
    return constraints_make_request(control, lightpath, avoided, request, error);
}

void reroute_choose_algorithm(struct control *control, const struct intent *intent,
                              struct path_request *request)
{
    request->algorithm = own_algorithm(control, intent);
    if (!request->algorithm)
        request->algorithm = control->instances.standard;
    request->dry_run = true; /* an algorithm that learns from requests must not count it */
}

/* The given route may since have gone down or been removed, which is no error now. */
static bool try_as_given(struct control *control, const struct intent *intent,
                         struct path_request request, struct decision *decision)
{
    struct error ignored;
    request.placement = given_resolve(control, intent->placement, intent->demand.source, &ignored);
    return request.placement &&
           engine_decide_request(control->engine, &request, decision, &ignored) &&
           decision->channel;
}

bool reroute_working(struct control *control, const struct lightpath *lightpath,
                     const bool *avoided, bool protect, struct decision *decision,
                     struct error *error)
{
    const struct intent *intent = &lightpath->intent;
    struct path_request request;
    if (!reroute_make_request(control, lightpath, false, avoided, &request, error))
        return false;
    reroute_choose_algorithm(control, intent, &request);
    request.protect = protect;
    if (intent->placement && try_as_given(control, intent, request, decision))
        return true;
    return engine_decide_request(control->engine, &request, decision, error);
}

bool reroute_backup(struct control *control, const struct lightpath *lightpath, const bool *avoided,
                    struct decision *decision, struct error *error)
{
    struct path_request request;
    if (!reroute_make_request(control, lightpath, true, avoided, &request, error))
        return false;
    reroute_choose_algorithm(control, &lightpath->intent, &request);
    return engine_decide_request(control->engine, &request, decision, error);
}
