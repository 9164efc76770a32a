/* A piece of fibre, as GNPy describes it. Units are SI, but for losses, which are in dB. */
#pragma once

#include "keys.h"
#include "physics.h"

/* One value for all frequencies, or a value for each of several, read linearly between them. */
struct by_frequency {
    struct numbers values, frequencies;
};

struct glass {
    double length_m;
    struct by_frequency loss_db_km, dispersion;
    double dispersion_slope; /* NaN if none is given: then beta2 is the same at all frequencies */
    double effective_area, pmd_coefficient;
    bool has_area; /* its type gives that, and not only gamma */
    double reference_frequency;
    double att_in, con_in, con_out; /* the connectors are NaN until the design sets them */
    double lumped_db;
};

/* Reads an entry of "Fiber". */
bool glass_read_type(const json_t *type, struct arena *arena, struct glass *glass,
                     struct error *error);

/* Reads the `params` of an element over that. */
bool glass_read_params(const json_t *params, struct arena *arena, struct glass *glass,
                       struct error *error);

/* Sets the effective area to that which gives `gamma` at the reference frequency. */
void glass_set_gamma(struct glass *glass, double gamma);

/* Whether its loss and its beta2 are the same at all frequencies. */
bool glass_is_even(const struct glass *glass);

double glass_loss_db_km(const struct glass *glass, double frequency);
double glass_beta2(const struct glass *glass, double frequency);
double glass_gamma(const struct glass *glass, double frequency);

/* Over its whole length, in ps/nm. */
double glass_dispersion_ps_nm(const struct glass *glass, double frequency);

/* All that it loses at its reference frequency. */
double glass_loss_db(const struct glass *glass);
