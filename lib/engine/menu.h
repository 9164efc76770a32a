/* The formats that one request may have, in the order in which plugins see them.
 *
 * Plugins take it that a higher format is no wider. For modes that depends on the rate: 100 Gb/s
 * fit best in a narrow mode, and 400 in a wide one. So each request has its own order. In the
 * engine, the `format` of an lp_placement is a place on the menu; that of a channel is the
 * profile's. */
#pragma once

#include "path_constraints.h"
#include "qot_model.h"

struct menu {
    uint32_t count;
    uint8_t format[PROFILE_MAX_FORMATS];
    uint32_t width[PROFILE_MAX_FORMATS]; /* with the guard */
    uint32_t carriers[PROFILE_MAX_FORMATS];
    double budget[PROFILE_MAX_FORMATS];
    uint64_t allowed; /* the places that the constraints leave */
    double noise_share;

    /* What the devices can do. */
    uint32_t least_slots; /* of one carrier */
    uint64_t offered;     /* the profile's formats that both ends have */
};

/* Sets the profile's own order, with one carrier each, which is all that formats need once. */
void menu_init(struct menu *menu, const struct profile *profile);

/* Sets the widths for a rate, and orders modes by them. */
void menu_set_rate(struct menu *menu, const struct profile *profile, double gbps);

/* Then sets the rest for `constraints`, which may be NULL. Returns whether they leave any format.
 */
bool menu_constrain(struct menu *menu, const struct qot *qot,
                    const struct path_constraints *constraints);

/* The place of one of the profile's formats. NO_INDEX, and one that does not exist, stay so. */
uint32_t menu_place_of(const struct menu *menu, uint32_t format);
