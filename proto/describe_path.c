#include "describe_path.h"

/* A link may have no amplifier or no fibre, and JSON has no infinity. */
static const double LEAST_NOISE = 1e-20;

static void describe_links(struct arena *arena, const struct engine *engine,
                           const struct channel *channel, bool reverse, Lightpath__Quality *message)
{
    struct fibre_noise *noise = arena_alloc(arena, channel->hops * sizeof *noise);
    qot_trace(engine_qot(engine), channel, reverse, noise);
    message->links = message_array(arena, channel->hops);
    for (uint32_t hop = 0; hop < channel->hops; hop++) {
        Lightpath__LinkQuality *link = message_create(arena, &lightpath__link_quality__descriptor);
        link->km = engine_view(engine)->fibres[channel->fibres[hop] ^ reverse].length_m / 1000.0;
        link->spans = noise[hop].spans;
        link->snr_ase_db = -to_db(fmax(noise[hop].ase, LEAST_NOISE));
        link->snr_nli_db = -to_db(fmax(noise[hop].nonlinear, LEAST_NOISE));
        link->gsnr_db = -to_db(fmax(noise[hop].ase + noise[hop].nonlinear, LEAST_NOISE));
        link->total_gsnr_db = -to_db(noise[hop].total);
        message->links[message->n_links++] = link;
    }
}

static Lightpath__Distortion *describe_distortion(struct arena *arena,
                                                  const struct quality *quality)
{
    Lightpath__Distortion *message = message_create(arena, &lightpath__distortion__descriptor);
    message->cd_ps_nm = distortion_of(&quality->distortion, PENALTY_CD);
    message->pmd_ps = distortion_of(&quality->distortion, PENALTY_PMD);
    message->pdl_db = distortion_of(&quality->distortion, PENALTY_PDL);
    message->penalty_db = quality->penalty_db;
    return message;
}

static void describe_quality(struct arena *arena, const struct legend *legend,
                             const struct channel *channel, Lightpath__Channel *message)
{
    struct quality quality = qot_quality(engine_qot(legend->engine), channel);
    if (isfinite(quality.crosstalk_db)) {
        message->crosstalk_case = LIGHTPATH__CHANNEL__CROSSTALK_CROSSTALK_DB;
        message->crosstalk_db = quality.crosstalk_db;
    }
    if (isnan(quality.gsnr_db))
        return;
    message->quality = message_create(arena, &lightpath__quality__descriptor);
    message->quality->gsnr_db = quality.gsnr_db;
    message->quality->required_db = quality.required_db;
    message->quality->margin_db = quality.gsnr_db - quality.required_db;
    if (legend->profile->has_modes)
        message->quality->distortion = describe_distortion(arena, &quality);
    if (legend->with_links)
        describe_links(arena, legend->engine, channel, quality.reverse, message->quality);
}

/* Returns whether all its fibres exist: an event may tell of a route whose links its commit also
 * removes. */
static bool describe_route(struct arena *arena, const struct network *network,
                           struct lp_route route, Lightpath__Channel *message)
{
    bool exists = true;
    message->route = message_array(arena, message->n_route = route.hops + 1);
    message->links = message_array(arena, message->n_links = route.hops);
    message->route[0] = network_fibre_start(network, route.fibres[0]);
    for (uint32_t hop = 0; hop < route.hops; hop++) {
        message->route[hop + 1] = network_fibre_end(network, route.fibres[hop]);
        message->links[hop] = network->links[lp_link_of(route.fibres[hop])].name;
        exists &= network_has_fibre(network, route.fibres[hop]);
    }
    return exists;
}

static void describe_mode(struct arena *arena, const struct format *format, double gbps,
                          Lightpath__Channel *message)
{
    message->mode = (char *)format->name;
    message->carriers = message_create(arena, &lightpath__carriers__descriptor);
    message->carriers->count = mode_carriers(&format->mode, gbps);
    message->carriers->gbps = format->mode.gbps;
    message->carriers->gbd = format->mode.gbd;
}

static Lightpath__Channel *describe_segment(struct arena *arena, const struct legend *legend,
                                            const struct channel *channel)
{
    const struct profile *profile = legend->profile;
    const struct format *format = &profile->formats[channel->format];
    const struct band *band = profile_band_at(profile, channel->first_slot);
    Lightpath__Channel *message = message_create(arena, &lightpath__channel__descriptor);
    bool exists = describe_route(arena, legend->network, channel_route(channel), message);
    message->km = (double)channel->length_m / 1000;
    message->core = channel->core;
    message->first_slot = channel->first_slot;
    message->slots = channel->slots;
    message->guard_slots = profile->guard_slots;
    message->shifted = channel->shifted;
    message->modulation = (char *)format_modulation(format);
    message->center_thz = channel_center_thz(channel, profile);
    message->width_ghz = channel->slots * SLOT_GHZ;
    if (band)
        message->band = (char *)band->name;
    if (profile->has_modes)
        describe_mode(arena, format, channel->gbps, message);
    if (exists && legend->engine)
        describe_quality(arena, legend, channel, message);
    return message;
}

Lightpath__Channel *describe_path(struct arena *arena, const struct legend *legend,
                                  struct path path)
{
    if (!path_is_cut(path))
        return path.first ? describe_segment(arena, legend, path.first) : NULL;
    struct legend brief = *legend;
    brief.with_links = false;
    Lightpath__Channel *whole = describe_segment(arena, &brief, path.first);
    struct lp_route route = path_route(path, arena);
    describe_route(arena, legend->network, route, whole);
    whole->segments = message_array(arena, route.hops);
    uint64_t length_m = 0;
    FOR_EACH_SEGMENT (segment, path) {
        whole->segments[whole->n_segments++] = describe_segment(arena, legend, segment);
        length_m += segment->length_m;
    }
    whole->km = (double)length_m / 1000;
    return whole;
}
