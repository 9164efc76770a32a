#include "profile.h"

#include <math.h>
#include <string.h>

const char *const qot_model_names[] = {
    [QOT_REACH] = "reach",
    [QOT_GN] = "gn",
    [QOT_GN_LIVE] = "gn-live",
    [QOT_EQUIPMENT] = "equipment",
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

static bool refuse_name(const struct profile *profile, const char *what, const char *name,
                        struct error *error)
{
    char known[640] = "";
    for (uint32_t i = 0; i < profile->format_count; i++) {
        const char *format = profile->formats[i].name; /* that of a mode may hold a comma */
        if (profile->has_modes)
            text_append(known, sizeof known, "%s\"%s\"", i ? ", " : "the modes ", format);
        else
            text_append_item(known, sizeof known, format);
    }
    return fail(error, ERROR_INVALID, "no %s \"%.100s\" in profile %s; it has %s", what, name,
                profile->name, known);
}

bool profile_find_format(const struct profile *profile, const char *name, uint32_t *format,
                         struct error *error)
{
    for (*format = 0; *format < profile->format_count; ++*format) {
        if (strcmp(profile->formats[*format].name, name) == 0)
            return true;
    }
    return refuse_name(profile, profile->has_modes ? "mode" : "modulation", name, error);
}

bool profile_find_modulation(const struct profile *profile, const char *modulation,
                             uint64_t *formats, struct error *error)
{
    *formats = 0;
    for (uint32_t i = 0; i < profile->format_count; i++) {
        const struct format *format = &profile->formats[i];
        if (text_same(format->name, modulation) || text_same(format_modulation(format), modulation))
            *formats |= (uint64_t)1 << i;
    }
    return *formats || refuse_name(profile, "modulation", modulation, error);
}

const struct band *profile_band_at(const struct profile *profile, uint32_t slot)
{
    for (uint32_t i = 0; i < profile->band_count; i++) {
        if (slot >= profile->bands[i].slots.first && slot < profile->bands[i].slots.end)
            return &profile->bands[i];
    }
    return NULL;
}

static uint32_t clamp_slot(double slot)
{
    return (uint32_t)fmin(fmax(slot, 0), LP_MAX_SLOTS);
}

struct slot_range profile_slots_within(const struct profile *profile, double low_thz,
                                       double high_thz)
{
    double slots_per_thz = 1000 / SLOT_GHZ, nudge = 1e-6;
    return (struct slot_range){
        clamp_slot(ceil((low_thz - profile->start_thz) * slots_per_thz - nudge)),
        clamp_slot(floor((high_thz - profile->start_thz) * slots_per_thz + nudge)),
    };
}

uint32_t profile_open_slots(const struct profile *profile, const struct link *link,
                            struct slot_range limit, struct slot_range ranges[PROFILE_MAX_BANDS])
{
    const double *tuning = profile->tuning_thz;
    limit = slot_range_meet(
        limit, profile_slots_within(profile, tuning[0], tuning[1] > 0 ? tuning[1] : HUGE_VAL));
    uint32_t count = 0;
    for (uint32_t i = 0; i == 0 || i < profile->band_count; i++) {
        struct slot_range range = limit;
        if (profile->band_count && !link_has_band(link, profile->bands[i].name))
            continue;
        if (profile->band_count)
            range = slot_range_meet(range, profile->bands[i].slots);
        range = profile_whole_channels(profile, range);
        if (range.first < range.end)
            ranges[count++] = range;
    }
    return count;
}

double profile_slots_covering(const struct profile *profile, double ghz)
{
    double grid = profile->grid_slots;
    return grid * ceil(ghz / SLOT_GHZ / grid);
}

double profile_robust_rate(const struct profile *profile, double slots)
{
    if (!profile->has_modes)
        return slots * profile->formats[0].gbps_per_slot;
    const struct format *best = NULL;
    for (const struct format *each = profile->formats;
         each < profile->formats + profile->format_count; each++) {
        if (each->carrier_slots <= slots && (!best || each->mode.osnr_db < best->mode.osnr_db))
            best = each;
    }
    if (!best) /* then the request is refused for its width */
        return profile->formats[0].mode.gbps;
    return floor(slots / best->carrier_slots) * best->mode.gbps;
}
