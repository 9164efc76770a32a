/* A profile: the grid, the modulation formats, the QoT model and the default traffic.
 * yang/lightpath-profile.yang documents each field. It is plain data, copied by assignment. */
#pragma once

#include <stdint.h>

#include "network.h"
#include "text.h"

enum {
    PROFILE_MAX_FORMATS = 32,
    PROFILE_MAX_RATES = 64,
};

#define SLOT_GHZ 12.5

enum qot_model {
    QOT_REACH,
    QOT_GN,
    QOT_GN_LIVE,
};

/* Indexed by model, then NULL. */
extern const char *const qot_model_names[];

struct format {
    char name[64];
    double gbps_per_slot;
    double reach_km;             /* 0: any */
    uint32_t reach_hops;         /* 0: any */
    double snr_db, crosstalk_db; /* the worst that it works with; NaN if no model needs it */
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
    double start_thz; /* the lower edge of slot 0 */
    enum qot_model qot;
    struct span_params params;
    double transceiver_snr_db, roadm_snr_db, margin_db, headroom_db;
    bool crosstalk, has_adjacency;
    uint64_t adjacent[NETWORK_MAX_CORES];       /* by core: the mask of its neighbours */
    struct format formats[PROFILE_MAX_FORMATS]; /* by rising gbps_per_slot */
    uint32_t format_count;
    struct traffic_mix traffic;
};

/* The slots that a signal of `gbps` takes in `format`, without the guard. */
static inline uint32_t profile_signal_slots(const struct profile *profile, uint32_t format,
                                            double gbps)
{
    /* The nudge keeps 0.9 / 0.3 at three slots. */
    return (uint32_t)(gbps / profile->formats[format].gbps_per_slot * (1 - 1e-12)) + 1;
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
