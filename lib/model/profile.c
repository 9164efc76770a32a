#include "profile.h"

#include <string.h>

const char *const qot_model_names[] = {
    [QOT_REACH] = "reach",
    [QOT_GN] = "gn",
    [QOT_GN_LIVE] = "gn-live",
    NULL,
};

const char *const holding_names[] = {
    [HOLDING_EXPONENTIAL] = "exponential",
    [HOLDING_TRUNCATED] = "truncated",
    [HOLDING_INFINITE] = "infinite",
    NULL,
};

bool profile_counts_hops(const struct profile *profile)
{
    for (uint32_t i = 0; profile->qot == QOT_REACH && i < profile->format_count; i++) {
        if (profile->formats[i].reach_hops)
            return true;
    }
    return false;
}

bool profile_find_format(const struct profile *profile, const char *name, uint32_t *format,
                         struct error *error)
{
    for (*format = 0; *format < profile->format_count; ++*format) {
        if (strcmp(profile->formats[*format].name, name) == 0)
            return true;
    }
    char known[512] = "";
    for (uint32_t i = 0; i < profile->format_count; i++)
        text_append_item(known, sizeof known, profile->formats[i].name);
    return fail(error, ERROR_INVALID, "no modulation \"%.100s\" in profile %s; it has %s", name,
                profile->name, known);
}
