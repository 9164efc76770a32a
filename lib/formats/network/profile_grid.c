#include "profile_grid.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool is_multiple(double thz, double of_ghz)
{
    return lround(thz * 1e6) % lround(of_ghz * 1e3) == 0;
}

static int compare_bands(const void *left, const void *right)
{
    const struct band *a = left, *b = right;
    return (a->slots.first > b->slots.first) - (a->slots.first < b->slots.first);
}

static bool read_band(const struct lyd_node *entry, struct profile *profile, struct error *error)
{
    struct band *band = &profile->bands[profile->band_count++];
    double low = document_number(entry, "low-thz", 0), high = document_number(entry, "high-thz", 0);
    snprintf(band->name, sizeof band->name, "%s", document_text(entry, "name"));
    double step = profile->grid_slots * SLOT_GHZ;
    if (!is_multiple(low - profile->start_thz, step) || !is_multiple(high - low, step))
        return fail(error, ERROR_INVALID,
                    "the edges of band %s must lie a multiple of %.15g GHz above %.15g THz",
                    band->name, step, profile->start_thz);
    if (high - profile->start_thz > LP_MAX_SLOTS * SLOT_GHZ / 1000)
        return fail(error, ERROR_LIMIT, "the bands span more than the limit of %d slots",
                    LP_MAX_SLOTS);
    band->slots = profile_slots_within(profile, low, high);
    band->noise_figure_db = document_number(entry, "noise-figure-db", NAN);
    band->loss_db_km = document_number(entry, "loss-db-km", NAN);
    band->launch_offset_db = document_number(entry, "launch-offset-db", 0);
    return true;
}

/* Sets a leaf that follows from the bands, unless it was written otherwise. */
static bool settle_leaf(struct lyd_node *tree, const char *name, double value, struct error *error)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (!(document_child(tree, name)->flags & LYD_DEFAULT) &&
        document_number(tree, name, 0) != value)
        return fail(error, ERROR_INVALID, "with these bands %s is %s, and cannot be set to %s",
                    name, text, document_text(tree, name));
    return document_set(tree, name, text, error);
}

static bool check_bands_apart(const struct profile *profile, struct error *error)
{
    const struct band *bands = profile->bands;
    for (uint32_t i = 1; i < profile->band_count; i++) {
        if (bands[i].slots.first <= bands[i - 1].slots.end)
            return fail(error, ERROR_INVALID, "the bands %s and %s need a gap between them",
                        bands[i - 1].name, bands[i].name);
        for (uint32_t j = 0; j < i; j++) {
            if (text_is_among(bands[i].name, bands[j].name))
                return fail(error, ERROR_INVALID, "two bands are called %s", bands[i].name);
        }
    }
    return true;
}

static bool check_model_takes_bands(const struct profile *profile, struct error *error)
{
    double span_thz = profile->slots * SLOT_GHZ / 1000;
    if (profile->qot == QOT_GN_LIVE || profile->qot == QOT_EQUIPMENT)
        return fail(error, ERROR_INVALID,
                    "the QoT model %s knows no Raman scattering between bands; choose gn, or a "
                    "profile without bands",
                    qot_model_names[profile->qot]);
    return profile->qot == QOT_REACH || span_thz <= RAMAN_MAX_THZ ||
           fail(error, ERROR_LIMIT,
                "the bands span %.15g THz, and the formula for Raman scattering holds up to %g",
                span_thz, RAMAN_MAX_THZ);
}

static bool read_bands(struct lyd_node *tree, struct profile *profile, struct error *error)
{
    const struct lyd_node *first = document_child(tree, "band"), *entry;
    profile->start_thz = HUGE_VAL;
    for (entry = first; entry; entry = document_next(entry))
        profile->start_thz = fmin(profile->start_thz, document_number(entry, "low-thz", 0));
    for (entry = first; entry; entry = document_next(entry)) {
        if (!read_band(entry, profile, error))
            return false;
    }
    qsort(profile->bands, profile->band_count, sizeof *profile->bands, compare_bands);
    profile->slots = profile->bands[profile->band_count - 1].slots.end;
    profile->raman_slope = document_number(tree, "raman-slope-per-w-km-thz", 0);
    profile->dispersion_slope = document_number(tree, "dispersion-slope-ps-nm2-km", 0);
    return check_bands_apart(profile, error) && check_model_takes_bands(profile, error) &&
           settle_leaf(tree, "start-thz", profile->start_thz, error) &&
           settle_leaf(tree, "slots", profile->slots, error);
}

static bool check_fixed_grid(const struct profile *profile, struct error *error)
{
    double channel_ghz = profile->grid_slots * SLOT_GHZ;
    double first_centre = profile_center_thz(profile, 0, profile->grid_slots);
    if (profile->guard_slots)
        return fail(error, ERROR_INVALID,
                    "on a fixed grid guard-slots must be 0: a channel includes its guard");
    return is_multiple(first_centre - 193.1, channel_ghz) ||
           fail(error, ERROR_INVALID,
                "the first channel is centred at %.15g THz, which is not 193.1 THz plus a multiple "
                "of %.15g GHz; move its lower edge",
                first_centre, channel_ghz);
}

bool profile_grid_read(struct lyd_node *tree, struct profile *profile, struct error *error)
{
    double channel_ghz = document_number(tree, "fixed-grid-ghz", SLOT_GHZ);
    if (!is_multiple(channel_ghz / 1000, SLOT_GHZ))
        return fail(error, ERROR_INVALID, "fixed-grid-ghz must be a multiple of %g", SLOT_GHZ);
    profile->grid_slots = (uint32_t)lround(channel_ghz / SLOT_GHZ);
    profile->slots = document_count(tree, "slots", 0);
    profile->guard_slots = document_count(tree, "guard-slots", 0);
    profile->start_thz = document_number(tree, "start-thz", 0);
    if (document_child(tree, "band") && !read_bands(tree, profile, error))
        return false;
    if (!is_multiple(profile->start_thz, SLOT_GHZ / 2))
        return fail(error, ERROR_INVALID,
                    "start-thz %.15g is off the grid: 193.1 THz plus a multiple of 6.25 GHz",
                    profile->start_thz);
    return profile->grid_slots == 1 || check_fixed_grid(profile, error);
}
