#include "scenario_notices.h"

#include <math.h>

#include "log.h"
#include "notice.h"

static bool sets_value(const struct fibre *fibre, enum span_value value)
{
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        if (!isnan(fibre->sections[i].params.values[value]))
            return true;
    }
    return false;
}

static bool any_fibre_sets(const struct network *network, enum span_value value)
{
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++) {
        if (network_has_fibre(network, fibre) && sets_value(network_fibre(network, fibre), value))
            return true;
    }
    return false;
}

static void notice_under_reach(const struct network *network, const char *file)
{
    bool sets_noise = false;
    for (enum span_value value = 0; value < SPAN_VALUES; value++)
        sets_noise |= value != SPAN_COUPLING_DB_KM && any_fibre_sets(network, value);
    if (sets_noise)
        log_info("%s: the QoT model reach ignores the losses, spans and amplifiers of links; "
                 "--qot gn uses them",
                 file);
}

static void notice_under_equipment(const struct network *network, const char *file)
{
    if (any_fibre_sets(network, SPAN_NOISE_FIGURE_DB) || any_fibre_sets(network, SPAN_LAUNCH_DBM))
        log_info("%s: the QoT model equipment ignores the noise figures and launch powers of "
                 "links, since it designs their amplifiers",
                 file);
}

static bool has_any_band(const struct link *link, const struct profile *profile)
{
    for (uint32_t i = 0; i < profile->band_count; i++) {
        if (link_has_band(link, profile->bands[i].name))
            return true;
    }
    return false;
}

static void notice_bands(const struct network *network, const struct profile *profile,
                         const char *file)
{
    struct notice strangers = {0};
    for (uint32_t i = 0; i < network->link_count; i++) {
        const struct link *link = &network->links[i];
        if (!link->removed && link->bands && !has_any_band(link, profile))
            notice_add(&strangers, "%s (%s)", link->name, link->bands);
    }
    notice_log(&strangers, file,
               profile->band_count
                   ? "a link that has none of the profile's bands can carry nothing"
                   : "the profile has no bands, so those that links name make no difference");
}

void scenario_log_notices(const struct network *network, const struct profile *profile,
                          const char *file)
{
    if (profile->qot == QOT_REACH)
        notice_under_reach(network, file);
    if (profile->qot == QOT_EQUIPMENT)
        notice_under_equipment(network, file);
    notice_bands(network, profile, file);
}
