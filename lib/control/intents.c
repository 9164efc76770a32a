/* Checking what a setup or an edit asks for. */
#include "control_private.h"

static bool check_texts(const struct intent *intent, struct error *error)
{
    if (intent->note && strlen(intent->note) > INTENT_MAX_NOTE_BYTES)
        return fail(error, ERROR_LIMIT, "the note is longer than the limit of %d bytes",
                    INTENT_MAX_NOTE_BYTES) ||
               fail_field(error, "note");
    if (intent->tapi && strlen(intent->tapi) > INTENT_MAX_NOTE_BYTES)
        return fail(error, ERROR_LIMIT,
                    "the names and labels of the service are longer than the limit of %d bytes",
                    INTENT_MAX_NOTE_BYTES);
    if (!intent->name)
        return true;
    if (text_is_digits(intent->name))
        return fail(error, ERROR_INVALID,
                    "the name \"%.60s\" could be taken for an id; put a letter in it",
                    intent->name) ||
               fail_field(error, "name");
    return text_check_name(intent->name, "lightpath", error) || fail_field(error, "name");
}

static const struct lightpath *find_partner(const struct control *control, struct selector selector,
                                            struct error *error)
{
    const struct lightpath *partner = control_find(control, selector, error);
    if (!partner) {
        error->code = ERROR_INVALID;
        error_prefix(error, "disjoint from");
        error->field = "constraints.disjoint_from";
    }
    return partner;
}

/* Puts the constraints in the form that is kept: none if they are empty, and the lightpath to keep
 * apart from by its id. */
static bool settle_constraints(struct control *control, struct intent *intent, struct error *error)
{
    if (fields_are_empty(&constraints_table, intent->constraints)) {
        intent->constraints = NULL;
        return true;
    }
    const struct selector *named = intent->constraints->disjoint_from;
    if (!named || !named->name)
        return true;
    const struct lightpath *partner = find_partner(control, *named, error);
    if (!partner)
        return false;
    struct arena *memory = &control->proposal_memory;
    struct constraints settled = *intent->constraints;
    settled.disjoint_from =
        arena_copy(memory, &(struct selector){.id = partner->id}, sizeof *named);
    intent->constraints = arena_copy(memory, &settled, sizeof settled);
    return true;
}

bool intents_settle(struct control *control, struct intent *intent, struct error *error)
{
    arena_reset(&control->proposal_memory);
    arena_reset(&control->scratch);
    return check_texts(intent, error) && demand_check(&intent->demand, control->network, error) &&
           (!intent->constraints || settle_constraints(control, intent, error));
}

bool intents_check_partner(const struct control *control, const struct intent *intent,
                           struct error *error)
{
    const struct selector *partner = intent->constraints->disjoint_from;
    return !partner || find_partner(control, *partner, error);
}
