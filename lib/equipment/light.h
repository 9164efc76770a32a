/* A comb on its way through the elements of a route, as GNPy 2.12 propagates it with the analytic
 * GN model and no Raman scattering. */
#pragma once

#include "carrier.h"
#include "mode.h"
#include "plant.h"

struct light {
    struct comb comb;
    struct carrier *carriers;
    size_t count;
    double pmd_squared, pdl_squared; /* in ps and dB */
};

/* Lights those channels of `comb` whose slots lie between two frequencies, each at `dbm`. */
void light_begin(struct light *light, const struct comb *comb, double low, double high, double dbm);
void light_free(struct light *light);

/* How an amplifier worked. */
struct operating_point {
    double input_dbm; /* of all channels together */
    double gain, noise_figure;
};

/* Returns the operating point, if the element is an amplifier. */
struct operating_point light_pass(struct light *light, const struct element *element);

/* Takes the light through a ROADM, which attenuates each channel to `target` if that is not NULL.
 * A channel that the ROADM does not pass gets infinite noise. */
void light_cross(struct light *light, const struct crossing *crossing,
                 const struct power_target *target);

/* That of the worst channel; infinite if there is none. */
double light_noise(const struct light *light);
struct distortion light_distortion(const struct light *light);

/* Is shown the light after each ROADM, and after each element. One of the two is NULL. */
typedef void light_observer(void *context, const struct light *light, const struct roadm *roadm,
                            const struct element *element, struct operating_point point);

struct journey {
    const struct plant *plant;
    const struct network *network;
    struct lp_route route;
    bool back;               /* from the route's end to its start */
    light_observer *observe; /* or NULL */
    void *context;
};

/* Sends `comb` from a transmitter to a receiver. The caller frees `light`. */
void light_send(struct light *light, const struct comb *comb, const struct journey *journey);
