/* Spectrum that belongs to another system. */
#include "service_private.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"

enum {
    MOST_RESERVATIONS = 100000
};

/* Reserves each channel as it goes, so that the next is judged beside it. */
static bool add_channels(struct service *service, struct reservation *range, uint32_t fibre,
                         bool judge, struct error *error)
{
    uint32_t cores =
        range->core == NO_INDEX ? engine_view(service->engine)->fibres[fibre].cores : 1;
    for (uint32_t i = 0; i < cores && network_has_fibre(service->network, fibre); i++) {
        struct channel *channel =
            engine_make_foreign(service->engine, fibre, range->core == NO_INDEX ? i : range->core,
                                range->first_slot, range->slots, judge, error);
        if (!channel)
            return false;
        engine_reserve(service->engine, range->channels[range->channel_count++] = channel);
    }
    return true;
}

struct reservation *reservation_create(struct service *service, const struct reservation *model,
                                       bool judge, struct error *error)
{
    if (model->link >= service->network->link_count ||
        service->network->links[model->link].removed) {
        error_set(error, ERROR_INVALID, "its link does not exist");
        return NULL;
    }
    struct reservation *range = xmemdup(model, sizeof *model);
    range->note = xstrdup(model->note);
    range->channels = xcalloc(2 * engine_view(service->engine)->cores, sizeof *range->channels);
    bool ok = add_channels(service, range, 2 * range->link, judge, error) &&
              add_channels(service, range, 2 * range->link + 1, judge, error);
    for (uint32_t i = 0; i < range->channel_count; i++)
        engine_release(service->engine, range->channels[i]);
    if (ok)
        return range;
    reservation_free(service, range);
    return NULL;
}

void reservation_free(struct service *service, struct reservation *reservation)
{
    for (uint32_t i = 0; i < reservation->channel_count; i++)
        engine_discard(service->engine, reservation->channels[i]);
    free(reservation->channels);
    free(reservation->note);
    free(reservation);
}

static bool precedes(const struct reservation *a, const struct reservation *b)
{
    if (a->link != b->link)
        return a->link < b->link;
    return a->first_slot != b->first_slot ? a->first_slot < b->first_slot : a->core < b->core;
}

/* Where `key` is or belongs in the list, which is sorted. */
static size_t position(const struct service *service, const struct reservation *key)
{
    size_t at = service->reservation_count;
    while (at && !precedes(service->reservations[at - 1], key))
        at--;
    return at;
}

void reservation_set_live(struct service *service, struct reservation *reservation, bool live)
{
    for (uint32_t i = 0; i < reservation->channel_count; i++)
        (live ? engine_reserve : engine_release)(service->engine, reservation->channels[i]);
    size_t at = position(service, reservation), count = service->reservation_count;
    RESERVE(service->reservations, service->reservation_capacity, count + 1);
    struct reservation **place = &service->reservations[at];
    memmove(place + live, place + !live, (count - at - !live) * sizeof *place);
    if (live)
        *place = reservation;
    service->reservation_count = live ? count + 1 : count - 1;
    service->chances += !live;
}

static void record(struct service *service, enum change_kind kind, struct reservation *range)
{
    char detail[64] = "";
    text_append(detail, sizeof detail, "slots %u to %u", range->first_slot,
                range->first_slot + range->slots - 1);
    if (range->core != NO_INDEX)
        text_append(detail, sizeof detail, " of core %u", range->core);
    journal_add(service, (struct change){kind, .subject = service->network->links[range->link].name,
                                         .detail = detail, .reservation = range});
}

void reservation_drop(struct service *service, struct reservation *reservation)
{
    record(service, CHANGE_UNRESERVED, reservation);
}

static bool resolve(const struct service *service, const Lightpath__Reservation *given,
                    struct reservation *range, Lightpath__Changed *changed, struct error *error)
{
    *range =
        (struct reservation){network_find_link(service->network, given->link, error),
                             given->core_choice_case ? given->core : NO_INDEX, given->first_slot,
                             given->slots, .note = *given->note ? given->note : NULL};
    if (range->link == NO_INDEX)
        return false;
    changed->name = service->network->links[range->link].name;
    return !given->core_choice_case || given->core < NETWORK_MAX_CORES ||
           fail(error, ERROR_INVALID, "there is no core %u", given->core);
}

bool service_reserve(struct service *service, const Lightpath__Reservation *range,
                     Lightpath__Changed *changed, struct error *error)
{
    struct reservation model;
    if (!resolve(service, range, &model, changed, error) ||
        (model.note && !text_check_name(model.note, "reservation", error)))
        return false;
    if (service->reservation_count == MOST_RESERVATIONS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d reservations",
                    MOST_RESERVATIONS);
    struct reservation *made = reservation_create(service, &model, true, error);
    if (made)
        record(service, CHANGE_RESERVED, made);
    return made != NULL;
}

bool service_unreserve(struct service *service, const Lightpath__Reservation *range,
                       Lightpath__Changed *changed, struct error *error)
{
    struct reservation key;
    if (!resolve(service, range, &key, changed, error))
        return false;
    size_t at = position(service, &key);
    if (at == service->reservation_count || precedes(&key, service->reservations[at]))
        return fail(error, ERROR_NOT_FOUND, "link \"%s\" has no reservation from slot %u on %s",
                    changed->name, key.first_slot,
                    key.core == NO_INDEX ? "every core" : "that core alone");
    reservation_drop(service, service->reservations[at]);
    return true;
}
