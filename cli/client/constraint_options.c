#include "constraint_options.h"

#include "number.h"
#include "remote.h"
#include "text.h"

json_t *constraint_options_fields(const struct constraint_options *typed)
{
    json_t *fields = json_object();
    remote_put_list(fields, "avoid_nodes", &typed->avoid_nodes);
    remote_put_list(fields, "avoid_links", &typed->avoid_links);
    remote_put_list(fields, "avoid_risk_groups", &typed->avoid_groups);
    remote_put_list(fields, "via", &typed->via);
    remote_put(fields, "max_km", typed->max_km);
    remote_put(fields, "max_hops", typed->max_hops);
    remote_put(fields, "max_latency_ms", typed->max_latency);
    remote_put(fields, "modulation", typed->modulation);
    remote_put(fields, "mode", typed->mode);
    remote_put(fields, "core", typed->core);
    remote_put(fields, "low_thz", typed->low_thz);
    remote_put(fields, "high_thz", typed->high_thz);
    remote_put(fields, "slots", typed->slots);
    remote_put(fields, "min_margin_db", typed->margin);
    if (typed->disjoint_from)
        json_object_set_new(fields, "disjoint_from",
                            json_pack("{so}", text_is_digits(typed->disjoint_from) ? "id" : "name",
                                      json_string_nocheck(typed->disjoint_from)));
    return fields;
}

bool constraint_options_check(const struct constraint_options *typed, struct error *error)
{
    const char *limits[] = {typed->max_km, typed->max_hops, typed->max_latency, typed->high_thz,
                            typed->slots};
    static const char *const names[] = {"--max-km", "--max-hops", "--max-latency", "--high-thz",
                                        "--slots"};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        double value;
        if (limits[i] && number_parse(limits[i], "", &value, error) && value <= 0)
            return fail(error, ERROR_USAGE, "%s must be above 0, not %s", names[i], limits[i]);
    }
    return true;
}
