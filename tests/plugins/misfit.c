/* A plugin that is sound but for the one definition that the build overrides. */
#include <lightpath/plugin.h>

#ifndef ABI_VERSION
#define ABI_VERSION LP_ABI_VERSION
#endif
#ifndef ABI_REVISION
#define ABI_REVISION LP_ABI_REVISION
#endif
#ifndef SIZE
#define SIZE sizeof(struct lp_plugin)
#endif
#ifndef DEFAULT
#define DEFAULT 1
#endif

static const struct lp_parameter parameters[] = {
    {"k", "unused", LP_INTEGER, .initial = DEFAULT, .minimum = 1, .maximum = 2},
    {0},
};

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    (void)host;
    (void)request;
    (void)placement;
    return false;
}

const struct lp_plugin lightpath_plugin = {
    ABI_VERSION,
    ABI_REVISION,
    SIZE,
    sizeof(struct lp_parameter),
    .name = "misfit",
    .summary = "must never be loaded",
    .parameters = parameters,
    .place = place,
};
