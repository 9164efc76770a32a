/* One channel of a comb. */
#pragma once

/* Its powers are those within its symbol rate, in W. */
struct carrier {
    double frequency;
    double signal, ase, nli;
    double roadm_noise; /* a share of the signal's power, which counts only at the receiver */
    double cd_ps_nm;
};

static inline double carrier_power(const struct carrier *carrier)
{
    return carrier->signal + carrier->ase + carrier->nli;
}

/* As a share of the signal's power, and without the transmitter's. */
static inline double carrier_noise(const struct carrier *carrier)
{
    return (carrier->ase + carrier->nli) / carrier->signal + carrier->roadm_noise;
}
