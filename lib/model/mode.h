/* A mode of a real transceiver: what one carrier carries, and what it needs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    PENALTY_MAX_POINTS = 24
};

/* The bandwidth in which an OSNR is measured: 0.1 nm. */
#define OSNR_BANDWIDTH_GHZ 12.5

enum penalty_kind {
    PENALTY_CD,  /* chromatic dispersion, in ps/nm */
    PENALTY_PMD, /* polarisation mode dispersion, in ps */
    PENALTY_PDL, /* polarisation-dependent loss, in dB */
    PENALTY_KINDS,
};

struct penalty_name {
    const char *name, *unit;
    const char *leaf;     /* in a profile */
    const char *gnpy_key; /* in an equipment file */
};

extern const struct penalty_name penalty_names[PENALTY_KINDS];

/* The OSNR that one impairment costs, read linearly between the points. Outside them the mode does
 * not work. Without points the impairment costs nothing. */
struct penalty {
    uint32_t count;
    struct penalty_point {
        double at, db;
    } points[PENALTY_MAX_POINTS]; /* by rising `at` */
};

struct mode {
    char modulation[16]; /* like "16QAM"; empty if it is not known */
    double gbps, gbd, spacing_ghz;
    double osnr_db, tx_osnr_db;
    double power_offset_db; /* added to the target of each ROADM */
    struct penalty penalties[PENALTY_KINDS];
};

/* What a route does to a signal, besides noise. Each member adds up along it. */
struct distortion {
    double cd_ps_nm[2]; /* the least and the most of any channel */
    double pmd_squared, pdl_squared;
};

static inline void distortion_add(struct distortion *sum, const struct distortion *more)
{
    sum->cd_ps_nm[0] += more->cd_ps_nm[0];
    sum->cd_ps_nm[1] += more->cd_ps_nm[1];
    sum->pmd_squared += more->pmd_squared;
    sum->pdl_squared += more->pdl_squared;
}

/* In the unit of its kind. Of the two dispersions it is the one further from zero. */
double distortion_of(const struct distortion *distortion, enum penalty_kind kind);

/* Adds a point, unless there are as many as there may be. */
bool penalty_add_point(struct penalty *penalty, double at, double db);

/* In dB, and infinite where the mode does not work. A curve whose points are all above zero begins
 * at no impairment with no penalty. */
double penalty_at(const struct penalty *penalty, double at);

/* The least penalty at `at` or above. */
double penalty_from(const struct penalty *penalty, double at);

bool mode_has_penalties(const struct mode *mode);

/* All three together, in dB. */
double mode_penalty_db(const struct mode *mode, const struct distortion *distortion);

/* The carriers that `gbps` take. */
static inline uint32_t mode_carriers(const struct mode *mode, double gbps)
{
    return (uint32_t)(gbps / mode->gbps * (1 - 1e-12)) + 1;
}

/* The noise that goes with an OSNR, as a share of the power of a signal of `gbd`. */
double osnr_to_noise(double osnr_db, double gbd);
