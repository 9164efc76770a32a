#include "mode.h"

#include "decibel.h"

const struct penalty_name penalty_names[PENALTY_KINDS] = {
    [PENALTY_CD] = {"chromatic dispersion", "ps/nm", "cd-penalty", "chromatic_dispersion"},
    [PENALTY_PMD] = {"PMD", "ps", "pmd-penalty", "pmd"},
    [PENALTY_PDL] = {"PDL", "dB", "pdl-penalty", "pdl"},
};

double distortion_of(const struct distortion *distortion, enum penalty_kind kind)
{
    if (kind == PENALTY_PMD)
        return sqrt(distortion->pmd_squared);
    if (kind == PENALTY_PDL)
        return sqrt(distortion->pdl_squared);
    const double *cd = distortion->cd_ps_nm;
    return -cd[0] > cd[1] ? cd[0] : cd[1];
}

bool penalty_add_point(struct penalty *penalty, double at, double db)
{
    if (penalty->count == PENALTY_MAX_POINTS)
        return false;
    uint32_t place = penalty->count++;
    for (; place && penalty->points[place - 1].at > at; place--)
        penalty->points[place] = penalty->points[place - 1];
    penalty->points[place] = (struct penalty_point){at, db};
    return true;
}

double penalty_at(const struct penalty *penalty, double at)
{
    if (!penalty->count)
        return 0;
    struct penalty_point below = penalty->points[0];
    if (below.at > 0)
        below = (struct penalty_point){0, 0};
    if (at < below.at)
        return HUGE_VAL;
    for (uint32_t i = 0; i < penalty->count; i++) {
        struct penalty_point above = penalty->points[i];
        if (at == above.at)
            return above.db;
        if (at < above.at)
            return below.db + (above.db - below.db) * (at - below.at) / (above.at - below.at);
        below = above;
    }
    return HUGE_VAL;
}

double penalty_from(const struct penalty *penalty, double at)
{
    double least = fmin(penalty_at(penalty, at), penalty_at(penalty, fmax(at, 0)));
    for (uint32_t i = 0; i < penalty->count; i++) {
        if (penalty->points[i].at >= at && penalty->points[i].db < least)
            least = penalty->points[i].db;
    }
    return least;
}

bool mode_has_penalties(const struct mode *mode)
{
    const struct penalty *penalties = mode->penalties;
    return penalties[PENALTY_CD].count || penalties[PENALTY_PMD].count ||
           penalties[PENALTY_PDL].count;
}

double mode_penalty_db(const struct mode *mode, const struct distortion *distortion)
{
    const struct penalty *penalties = mode->penalties;
    double for_cd = fmax(penalty_at(&penalties[PENALTY_CD], distortion->cd_ps_nm[0]),
                         penalty_at(&penalties[PENALTY_CD], distortion->cd_ps_nm[1]));
    return for_cd + penalty_at(&penalties[PENALTY_PMD], sqrt(distortion->pmd_squared)) +
           penalty_at(&penalties[PENALTY_PDL], sqrt(distortion->pdl_squared));
}

double osnr_to_noise(double osnr_db, double gbd)
{
    return from_db(-osnr_db) * gbd / OSNR_BANDWIDTH_GHZ;
}
