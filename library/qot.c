#include "call.h"
#include "qot_commands.h"

const char *lp_qot_route(struct lp_call *call, const char *const *nodes, const char *const *options)
{
    call_begin(call);
    struct route_options typed = {0};
    const struct option_spec table[] = {ROUTE_OPTIONS(typed), {0}};
    bool ok = options_read(table, options, &call->error);
    return call_end_with_json(call, ok ? qot_route(nodes, &typed, &call->error) : NULL);
}

const char *lp_qot_line(struct lp_call *call, const char *path)
{
    call_begin(call);
    return call_end_with_json(call, qot_line(path, NULL, &call->error));
}
