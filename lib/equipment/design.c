#include "design.h"

#include <stdlib.h>

#include "alloc.h"
#include "decibel.h"
#include "selection.h"

struct design {
    struct chain *chain;
    const struct roadm *from, *to;
    struct equipment *equipment;
    const struct design_rules *rules;
    double
        *span_loss; /* by element: what the design takes a span that ends in that fibre to lose */
    struct error *error;
};

static bool is_kind(const struct chain *chain, size_t index, enum element_kind kind)
{
    return index < chain->count && chain->elements[index].kind == kind;
}

static bool is_passive(const struct chain *chain, size_t index)
{
    return index < chain->count && chain->elements[index].kind != ELEMENT_AMPLIFIER;
}

/* Into spans of about 90 km. */
static size_t count_pieces(const struct design_rules *rules, double length)
{
    double shortest = fmax(floor(rules->padding / 0.2 * 1000), 50e3), longest = rules->max_length_m;
    double target = fmax(shortest, fmin(longest, 90e3)), fewer = floor(length / target);
    if (length < longest || fewer == 0)
        return 1;
    double longer = length / fewer, shorter = length / (fewer + 1);
    bool longer_fits = longer >= shortest && longer <= longest;
    bool shorter_fits = shorter >= shortest && shorter <= longest;
    bool take_fewer = longer_fits;
    if (longer_fits == shorter_fits)
        take_fewer = longer - target <= target - shorter && longer <= longest;
    return (size_t)fewer + !take_fewer;
}

static bool add_pieces(struct design *job, const struct element *element, struct chain *cut)
{
    size_t count = 1;
    if (element->kind == ELEMENT_FIBRE)
        count = count_pieces(job->rules, element->glass.length_m);
    for (size_t i = 0; i < count; i++) {
        struct element piece = *element;
        if (count > 1) {
            piece.glass.length_m /= (double)count;
            piece.uid =
                arena_printf(&job->equipment->arena, "%s_(%zu/%zu)", piece.uid, i + 1, count);
        }
        if (!chain_add(cut, &piece, job->error))
            return false;
    }
    return true;
}

/* The name of the amplifier that is missing before the element at `index`, or NULL. The names are
 * GNPy's, since the settings of a ROADM may refer to them. */
static const char *missing_amplifier(struct design *job, const struct chain *cut, size_t index)
{
    struct arena *arena = &job->equipment->arena;
    bool fibre_follows = is_kind(cut, index, ELEMENT_FIBRE);
    if (index == 0 && !job->from->is_terminal && (fibre_follows || !cut->count))
        return arena_printf(arena, "Edfa_booster_%s_to_%s", job->from->uid,
                            cut->count ? cut->elements[0].uid : job->to->uid);
    if (index == 0 || !is_kind(cut, index - 1, ELEMENT_FIBRE))
        return NULL;
    const char *before = cut->elements[index - 1].uid;
    if (index == cut->count && !job->to->is_terminal)
        return arena_printf(arena, "Edfa_preamp_%s_from_%s", job->to->uid, before);
    return fibre_follows ? arena_printf(arena, "Edfa_%s", before) : NULL;
}

static bool add_missing_elements(struct design *job)
{
    struct chain cut = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < job->chain->count; i++)
        ok = add_pieces(job, &job->chain->elements[i], &cut);
    job->chain->count = 0;
    for (size_t i = 0; ok && i <= cut.count; i++) {
        struct element amplifier = chain_open_amplifier(missing_amplifier(job, &cut, i));
        ok = (!amplifier.uid || chain_add(job->chain, &amplifier, job->error)) &&
             (i == cut.count || chain_add(job->chain, &cut.elements[i], job->error));
    }
    free(cut.elements);
    return ok;
}

static void add_connectors(struct design *job)
{
    for (size_t i = 0; i < job->chain->count; i++) {
        if (!is_kind(job->chain, i, ELEMENT_FIBRE))
            continue;
        struct glass *glass = &job->chain->elements[i].glass;
        if (isnan(glass->con_in))
            glass->con_in = job->rules->con_in;
        if (isnan(glass->con_out))
            glass->con_out = job->rules->con_out;
        if (!is_kind(job->chain, i + 1, ELEMENT_FUSED))
            glass->con_out += job->rules->ageing;
    }
}

static size_t span_start(const struct chain *chain, size_t index)
{
    while (index && is_passive(chain, index - 1))
        index--;
    return index;
}

/* Of the run of fibres and splices that holds the element at `index`; 0 if that is neither. */
static double span_loss(const struct design *job, size_t index)
{
    const struct chain *chain = job->chain;
    if (!is_passive(chain, index))
        return 0;
    if (!isnan(job->span_loss[index]))
        return job->span_loss[index];
    double loss = 0;
    for (size_t i = span_start(chain, index); is_passive(chain, i); i++) {
        const struct element *each = &chain->elements[i];
        loss += each->kind == ELEMENT_FIBRE ? glass_loss_db(&each->glass) : each->loss_db;
    }
    return loss;
}

/* GNPy counts an attenuator that a padded span already has twice, and so must we to get its gains.
 */
static void pad_spans(struct design *job)
{
    struct chain *chain = job->chain;
    for (size_t i = 0; i < chain->count; i++)
        job->span_loss[i] = NAN;
    for (size_t i = 0; i < chain->count; i++) {
        if (!is_kind(chain, i, ELEMENT_FIBRE) || is_passive(chain, i + 1))
            continue;
        struct element *first = &chain->elements[span_start(chain, i)];
        double loss = span_loss(job, i);
        if (loss < job->rules->padding - 1e-9 && first->kind == ELEMENT_FIBRE) {
            first->glass.att_in += job->rules->padding - loss;
            job->span_loss[i] = loss + first->glass.att_in;
        }
    }
}

/* Halves go to the even step. */
static double round_to_step(double value, double step)
{
    step = nearbyint(step * 10) / 10;
    if (step < 0.01)
        step = 0.01;
    return nearbyint(nearbyint(value / step) * step * 100) / 100;
}

/* A span that loses more gets more power: 0.3 dB for each dB above 20. */
static double power_offset_before(const struct design *job, size_t next)
{
    const struct design_rules *rules = job->rules;
    if (next == job->chain->count && !job->to->is_terminal)
        return 0;
    double offset = round_to_step((span_loss(job, next) - 20) * 0.3, rules->offset_step);
    return fmin(rules->most_offset, fmax(rules->least_offset, offset));
}

/* GNPy designs for no more channels than 4.8 THz hold. */
static double reference_total_dbm(const struct equipment *equipment)
{
    const struct comb *comb = &equipment->reference;
    return equipment->power_dbm +
           to_db(fmin((double)comb_size(comb), floor(4.8e12 / comb->spacing)));
}

static bool allows_raman(const struct design *job, size_t index)
{
    if (!index || !is_kind(job->chain, index - 1, ELEMENT_FIBRE))
        return false;
    struct numbers losses = job->chain->elements[index - 1].glass.loss_db_km.values;
    for (size_t i = 0; i < losses.count; i++) {
        if (losses.items[i] >= job->rules->raman_loss_db_km)
            return false;
    }
    return true;
}

static const json_t *candidates_at(const struct design *job, size_t index)
{
    const json_t *own = job->chain->elements[index].amplifier.candidates;
    if (json_array_size(own))
        return own;
    if (index == 0 && json_array_size(job->from->boosters))
        return job->from->boosters;
    if (index + 1 == job->chain->count && json_array_size(job->to->preamps))
        return job->to->preamps;
    return NULL;
}

/* Gives the amplifier a type if it has none. Sets `shortfall` to the power that it cannot give. */
static bool settle_type(struct design *job, size_t index, struct amplifier_need need,
                        double *shortfall)
{
    struct element *element = &job->chain->elements[index];
    struct amplifier *amplifier = &element->amplifier;
    *shortfall = fmax(need.output_dbm - amplifier->type.p_max, 0);
    if (!amplifier->type.name) {
        need.candidates = candidates_at(job, index);
        need.allows_raman = allows_raman(job, index);
        const struct amplifier_type *type =
            selection_choose(job->equipment, &need, shortfall, job->error);
        if (!type)
            return false;
        amplifier->type = *type;
        amplifier->chosen = true;
        element->type = type->name;
    }
    return !amplifier->type.missing_file ||
           fail(
               job->error, ERROR_INVALID,
               "its type \"%.100s\" needs the file %.200s, which was not beside the equipment file",
               amplifier->type.name, amplifier->type.missing_file);
}

/* More gain and an attenuator after it give less noise. */
static void settle_attenuator(const struct design *job, struct amplifier *amplifier,
                              double output_dbm)
{
    const struct amplifier_type *type = &amplifier->type;
    if (!isnan(amplifier->out_voa))
        return;
    amplifier->out_voa = 0;
    if (job->rules->power_mode && type->out_voa_auto) {
        double room = fmin(type->p_max - output_dbm, type->gain_flatmax - amplifier->gain);
        amplifier->out_voa = fmax(round_to_step(room, 0.5) - 1, 0);
        amplifier->gain += amplifier->out_voa;
    }
}

/* `level` is the power of a channel, against the reference, after the last active element. */
static bool settle_amplifier(struct design *job, size_t index, struct amplifier_need need,
                             double *level)
{
    struct amplifier *amplifier = &job->chain->elements[index].amplifier;
    double loss = index ? span_loss(job, index - 1) : 0;
    double voa = isnan(amplifier->out_voa) ? 0 : amplifier->out_voa;
    double offset = amplifier->power_offset;
    if (isnan(offset))
        offset = power_offset_before(job, index + 1) + voa;
    if (job->rules->power_mode || isnan(amplifier->gain))
        amplifier->gain = loss + offset - *level;
    else
        offset = *level - loss + amplifier->gain;

    double shortfall;
    need.gain = amplifier->gain;
    need.output_dbm = reference_total_dbm(job->equipment) + offset;
    if (!settle_type(job, index, need, &shortfall))
        return false;
    amplifier->gain -= shortfall;
    *level = offset - shortfall - voa;
    settle_attenuator(job, amplifier, need.output_dbm);
    return true;
}

static bool settle_amplifiers(struct design *job)
{
    struct chain *chain = job->chain;
    const struct equipment *equipment = job->equipment;
    const struct comb *comb = &equipment->reference;
    struct amplifier_need need = {.f_min = comb->f_min, .f_max = comb->f_max};
    chain_narrow_band(chain, &need.f_min, &need.f_max);
    if (need.f_min >= need.f_max)
        need = (struct amplifier_need){.f_min = comb->f_min, .f_max = comb->f_max};

    double level = equipment->tx_power_dbm - equipment->power_dbm;
    if (!job->from->is_terminal)
        level = power_target_dbm(chain->target, comb->baud, comb->spacing) - equipment->power_dbm;
    for (size_t i = 0; i < chain->count; i++) {
        if (is_kind(chain, i, ELEMENT_AMPLIFIER) && !settle_amplifier(job, i, need, &level))
            return fail_in(job->error, "element \"%.300s\"", chain->elements[i].uid);
    }
    return true;
}

bool design_chain(struct chain *chain, const struct roadm *ends[2], struct equipment *equipment,
                  struct error *error)
{
    struct design job = {chain, ends[0], ends[1], equipment, &equipment->rules, .error = error};
    if (!add_missing_elements(&job))
        return false;
    const char *first = chain->count ? chain->elements[0].uid : "";
    if (!roadm_target_towards(job.from, first, &chain->target, error))
        return fail_in(error, "element \"%.300s\"", job.from->uid);
    job.span_loss = xcalloc(chain->count, sizeof *job.span_loss);
    add_connectors(&job);
    pad_spans(&job);
    bool ok = settle_amplifiers(&job);
    free(job.span_loss);
    return ok;
}
