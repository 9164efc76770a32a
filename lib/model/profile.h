/* A profile: the grid, the bands, the formats or modes, the QoT model and the default traffic.
 * yang/lightpath-profile.yang documents each field. It is plain data, copied by assignment. */
#pragma once

#include <stdint.h>

#include "mode.h"
#include "network.h"
#include "text.h"

enum {
    PROFILE_MAX_FORMATS = 64, /* so that a set of them is one word */
    PROFILE_MAX_BANDS = 8,
    PROFILE_MAX_RATES = 64,
    MOST_COUNTED_CARRIERS = 1000000, /* far more than fit, and few enough that no width overflows */
};

#define SLOT_GHZ 12.5
#define ALL_FORMATS UINT64_MAX

/* Beyond this distance, Raman gain no longer grows in a straight line. */
#define RAMAN_MAX_THZ 15.5

enum qot_model {
    QOT_REACH,
    QOT_GN,
    QOT_GN_LIVE,
    QOT_EQUIPMENT,
};

/* Indexed by model, then NULL. */
extern const char *const qot_model_names[];

/* A modulation format, which carries any rate on one carrier; or a transceiver's mode. */
struct format {
    char name[NAME_MAX_BYTES + 1];
    uint32_t listed; /* its place in the profile's file */
    double gbps_per_slot;
    double reach_km;             /* 0: any */
    uint32_t reach_hops;         /* 0: any */
    double snr_db, crosstalk_db; /* the worst that it works with; NaN if no model needs it */
    struct mode mode;            /* these two only if the profile has modes */
    uint32_t carrier_slots;
};

/* The slots from `first` to below `end`. */
struct slot_range {
    uint32_t first, end;
};

struct band {
    char name[BAND_NAME_MAX_BYTES + 1];
    struct slot_range slots;
    double noise_figure_db, loss_db_km; /* NaN: as the profile's line has it */
    double launch_offset_db;
};

enum holding {
    HOLDING_EXPONENTIAL,
    HOLDING_TRUNCATED,
    HOLDING_INFINITE,
};

/* Indexed by holding, then NULL. */
extern const char *const holding_names[];

/* What the requests of a simulation or a generated trace look like. */
struct traffic_mix {
    double rates_gbps[PROFILE_MAX_RATES];
    uint32_t rate_count; /* 0: any whole rate from least_gbps to most_gbps */
    uint32_t least_gbps, most_gbps;
    enum holding holding;
    bool bidirectional;
};

struct profile {
    char name[NAME_MAX_BYTES + 1];
    uint32_t slots, cores, guard_slots;
    double start_thz;    /* the lower edge of slot 0 */
    uint32_t grid_slots; /* of a channel of the fixed grid; 1 on the flexible grid */
    struct band bands[PROFILE_MAX_BANDS]; /* from the lowest; without any, all slots are one */
    uint32_t band_count;
    enum qot_model qot;
    struct span_params params;
    double transceiver_snr_db, roadm_snr_db, margin_db, headroom_db;
    double raman_slope, dispersion_slope; /* in 1/W/km/THz and ps/nm^2/km */
    double pmd_ps_sqrt_km, roadm_pmd_ps, roadm_pdl_db;
    struct optional transceivers, regenerators; /* of a node that does not say */
    bool crosstalk, has_adjacency;
    uint64_t adjacent[NETWORK_MAX_CORES];       /* by core: the mask of its neighbours */
    struct format formats[PROFILE_MAX_FORMATS]; /* by rising gbps_per_slot */
    uint32_t format_count;
    bool has_modes, modes_from_equipment;
    double tuning_thz[2]; /* the transceivers' lowest and highest frequency, or 0 for any */
    struct traffic_mix traffic;
};

/* The slots that a signal of `gbps` takes in `format`, without the guard. */
static inline uint32_t profile_signal_slots(const struct profile *profile, uint32_t format,
                                            double gbps)
{
    const struct format *chosen = &profile->formats[format];
    if (profile->has_modes) {
        uint32_t carriers = mode_carriers(&chosen->mode, gbps);
        return (carriers < MOST_COUNTED_CARRIERS ? carriers : MOST_COUNTED_CARRIERS) *
               chosen->carrier_slots;
    }

    /* The nudge keeps 0.9 / 0.3 at three slots. */
    uint32_t slots = (uint32_t)(gbps / chosen->gbps_per_slot * (1 - 1e-12)) + 1;
    uint32_t grid = profile->grid_slots;
    return grid > 1 ? (slots + grid - 1) / grid * grid : slots;
}

static inline uint32_t profile_carriers(const struct profile *profile, uint32_t format, double gbps)
{
    return profile->has_modes ? mode_carriers(&profile->formats[format].mode, gbps) : 1;
}

/* What a format's modulation is called. A mode that names none goes by its own name. */
static inline const char *format_modulation(const struct format *format)
{
    return *format->mode.modulation ? format->mode.modulation : format->name;
}

static inline bool formats_have(uint64_t formats, uint32_t format)
{
    return formats >> format & 1;
}

static inline double profile_center_thz(const struct profile *profile, uint32_t first_slot,
                                        uint32_t slots)
{
    /* In whole MHz first, so that the result is the nearest double to a short decimal. */
    double start_mhz = (double)(int64_t)(profile->start_thz * 1e6 + 0.5);
    return (start_mhz + (first_slot + slots / 2.0) * SLOT_GHZ * 1e3) / 1e6;
}

/* Whether reach is counted in hops rather than km. */
bool profile_counts_hops(const struct profile *profile);

bool profile_find_format(const struct profile *profile, const char *name, uint32_t *format,
                         struct error *error);

/* Sets `formats` to those that are called `modulation`, or are modes that use it. */
bool profile_find_modulation(const struct profile *profile, const char *modulation,
                             uint64_t *formats, struct error *error);

/* The band that holds `slot`, or NULL. */
const struct band *profile_band_at(const struct profile *profile, uint32_t slot);

/* The slots that lie wholly between two frequencies. */
struct slot_range profile_slots_within(const struct profile *profile, double low_thz,
                                       double high_thz);

/* Sets `ranges` to those slots of `limit` that `link` has in its bands, and that the transceivers
 * can be tuned to, in whole channels of a fixed grid. Returns how many there are. */
uint32_t profile_open_slots(const struct profile *profile, const struct link *link,
                            struct slot_range limit, struct slot_range ranges[PROFILE_MAX_BANDS]);

static inline struct slot_range slot_range_meet(struct slot_range a, struct slot_range b)
{
    return (struct slot_range){a.first > b.first ? a.first : b.first,
                               a.end < b.end ? a.end : b.end};
}

/* Adds the slots of `range` to a mask. */
static inline void slot_range_mark(struct slot_range range, uint64_t *mask, uint32_t words)
{
    for (uint32_t word = 0, first = 0; word < words; word++, first += 64) {
        uint32_t low = range.first > first ? range.first - first : 0;
        uint32_t high = range.end > first ? range.end - first : 0;
        mask[word] |= (low < 64 ? UINT64_MAX << low : 0) & ~(high < 64 ? UINT64_MAX << high : 0);
    }
}

/* The whole channels of the profile's grid in `range`. */
static inline struct slot_range profile_whole_channels(const struct profile *profile,
                                                       struct slot_range range)
{
    uint32_t grid = profile->grid_slots;
    if (grid <= 1)
        return range;
    return (struct slot_range){(range.first + grid - 1) / grid * grid, range.end / grid * grid};
}

/* The whole slots, or on a fixed grid those of whole channels, that cover a width. */
double profile_slots_covering(const struct profile *profile, double ghz);

/* What the lowest format carries in `slots`, or the mode that fits and needs the least OSNR. */
double profile_robust_rate(const struct profile *profile, double slots);
