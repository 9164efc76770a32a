#include "menu.h"

void menu_init(struct menu *menu, const struct profile *profile)
{
    menu->count = profile->format_count;
    menu->least_slots = 0;
    menu->offered = ALL_FORMATS;
    for (uint32_t place = 0; place < menu->count; place++) {
        menu->format[place] = (uint8_t)place;
        menu->carriers[place] = 1;
    }
}

/* Of two modes that are as wide, that with fewer carriers is better, and then that which needs the
 * lower OSNR. */
static bool is_better(const struct menu *menu, const struct profile *profile, uint32_t place,
                      uint32_t width, uint32_t carriers, uint32_t format)
{
    if (menu->width[place] != width)
        return menu->width[place] < width;
    if (menu->carriers[place] != carriers)
        return menu->carriers[place] < carriers;
    return profile->formats[menu->format[place]].mode.osnr_db <
           profile->formats[format].mode.osnr_db;
}

static void order_modes(struct menu *menu, const struct profile *profile, double gbps)
{
    for (uint32_t format = 0; format < menu->count; format++) {
        uint32_t width = profile_signal_slots(profile, format, gbps) + profile->guard_slots;
        uint32_t carriers = profile_carriers(profile, format, gbps), place = format;
        if (profile->formats[format].carrier_slots < menu->least_slots)
            width = profile_signal_slots(profile, format, gbps) /
                        profile->formats[format].carrier_slots * menu->least_slots +
                    profile->guard_slots;
        for (; place && is_better(menu, profile, place - 1, width, carriers, format); place--) {
            menu->format[place] = menu->format[place - 1];
            menu->width[place] = menu->width[place - 1];
            menu->carriers[place] = menu->carriers[place - 1];
        }
        menu->format[place] = (uint8_t)format;
        menu->width[place] = width;
        menu->carriers[place] = carriers;
    }
}

void menu_set_rate(struct menu *menu, const struct profile *profile, double gbps)
{
    if (profile->has_modes) {
        order_modes(menu, profile, gbps);
        return;
    }
    for (uint32_t format = 0; format < menu->count; format++)
        menu->width[format] = profile_signal_slots(profile, format, gbps) + profile->guard_slots;
    for (uint32_t format = 0; menu->least_slots && format < menu->count; format++) {
        if (menu->width[format] < menu->least_slots + profile->guard_slots)
            menu->width[format] = menu->least_slots + profile->guard_slots;
    }
}

bool menu_constrain(struct menu *menu, const struct qot *qot,
                    const struct path_constraints *constraints)
{
    menu->noise_share =
        constraints && constraints->margin_db > 0 ? from_db(-constraints->margin_db) : 1;
    menu->allowed = 0;
    for (uint32_t place = 0; place < menu->count; place++) {
        uint32_t format = menu->format[place];
        bool allowed = formats_have(menu->offered, format) &&
                       (!constraints || formats_have(constraints->formats, format));
        if (constraints && constraints->slots) {
            uint32_t width = constraints->slots + qot->profile->guard_slots;
            allowed &= menu->width[place] <= width;
            menu->width[place] = width;
        }
        menu->allowed |= (uint64_t)allowed << place;
        menu->budget[place] = allowed ? qot_budget(qot, format, menu->noise_share) : -HUGE_VAL;
    }
    return menu->allowed != 0;
}

uint32_t menu_place_of(const struct menu *menu, uint32_t format)
{
    for (uint32_t place = 0; place < menu->count; place++) {
        if (menu->format[place] == format)
            return place;
    }
    return format;
}
