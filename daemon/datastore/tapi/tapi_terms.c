/* What a client writes here changes nothing, so it is accepted, and given back when it reads. Any
 * other value of the same member would ask for what we do not do, and is refused. */
#include "tapi_private.h"

#include <stdio.h>
#include <strings.h>

static const struct term {
    enum tapi_place place;
    enum {
        WORD,
        WORDS,
        FLAG,
        QUALIFIER,
        NAMES,
        NOT_KEPT, /* it is state, or is not part of the model there, or is always given */
    } kind;
    const char *name;
    const char *values; /* with spaces between; NULL for any text */
} terms[] = {
    {TAPI_IN_SERVICE, NAMES, "name", NULL},
    {TAPI_IN_SERVICE, WORD, "service-level", NULL},
    {TAPI_IN_SERVICE, WORD, "diversity-policy", "SRLG LINK"},
    {TAPI_IN_SERVICE, FLAG, "is-exclusive", "true"},
    {TAPI_IN_SERVICE, WORDS, "preferred-transport-layer", TAPI_LAYER},
    {TAPI_IN_SERVICE, WORDS, "preferred-restoration-layer", TAPI_LAYER},
    {TAPI_IN_SERVICE, WORD, "restoration-coordinate-type", "NO_COORDINATE"},
    {TAPI_IN_SERVICE, WORD, "reversion-mode", "NON-REVERTIVE"},
    {TAPI_IN_SERVICE, WORD, "hold-off-time", "0"},
    {TAPI_IN_SERVICE, FLAG, "is-lock-out", "false"},
    {TAPI_IN_SERVICE, FLAG, "is-frozen", "false"},
    {TAPI_IN_SERVICE, FLAG, "is-coordinated-switching-both-ends", "true false"},
    {TAPI_IN_SERVICE, NOT_KEPT, "wait-to-revert-time", NULL},
    {TAPI_IN_SERVICE, NOT_KEPT, "service-layer", TAPI_LAYER},
    {TAPI_IN_SERVICE, NOT_KEPT, "service-type", "POINT_TO_POINT_CONNECTIVITY"},
    {TAPI_IN_SERVICE, NOT_KEPT, "administrative-state", "UNLOCKED"},
    {TAPI_IN_SERVICE, NOT_KEPT, "state", "UNLOCKED"},
    {TAPI_IN_SERVICE, NOT_KEPT, "layer-protocol-name", TAPI_LAYER},
    {TAPI_IN_SERVICE, NOT_KEPT, "operational-state", NULL},
    {TAPI_IN_SERVICE, NOT_KEPT, "lifecycle-state", NULL},
    {TAPI_IN_SERVICE, NOT_KEPT, "connection", NULL},

    {TAPI_IN_END_POINT, NAMES, "name", NULL},
    {TAPI_IN_END_POINT, QUALIFIER, "layer-protocol-qualifier", NULL},
    {TAPI_IN_END_POINT, WORD, "direction", "BIDIRECTIONAL INPUT OUTPUT UNIDENTIFIED_OR_UNKNOWN"},
    {TAPI_IN_END_POINT, WORD, "role", "SYMMETRIC ROOT LEAF TRUNK UNKNOWN"},
    {TAPI_IN_END_POINT, WORD, "protection-role", "WORK NA"},
    {TAPI_IN_END_POINT, WORD, "administrative-state", "UNLOCKED"},
    {TAPI_IN_END_POINT, NOT_KEPT, "layer-protocol-name", TAPI_LAYER},
    {TAPI_IN_END_POINT, NOT_KEPT, "operational-state", NULL},
    {TAPI_IN_END_POINT, NOT_KEPT, "lifecycle-state", NULL},
    {TAPI_IN_END_POINT, NOT_KEPT, "connection-end-point", NULL},

    {TAPI_IN_RESILIENCE, WORD, "restoration-policy",
     "PER_DOMAIN_RESTORATION END_TO_END_RESTORATION NA"},
    /* The model spells the first so. */
    {TAPI_IN_RESILIENCE, WORD, "protection-type",
     "NO_PROTECTON DYNAMIC_RESTORATION ONE_PLUS_ONE_PROTECTION "
     "ONE_PLUS_ONE_PROTECTION_WITH_DYNAMIC_RESTORATION"},
};

const char *tapi_text(const json_t *value, char room[32])
{
    if (json_is_string(value))
        return json_string_value(value);
    if (json_is_boolean(value))
        return json_is_true(value) ? "true" : "false";
    snprintf(room, 32, "%.15g", json_number_value(value));
    return json_is_number(value) ? room : "";
}

bool tapi_is_empty(const json_t *value)
{
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!tapi_is_empty(json_array_get(value, i)))
            return false;
    }
    const char *name;
    json_t *member;
    json_object_foreach ((json_t *)value, name, member) {
        if (!tapi_is_empty(member))
            return false;
    }
    return !json_is_number(value) && !json_is_boolean(value) && !json_string_length(value);
}

/* Returns the word as `words` spells it, or NULL. */
static json_t *find_word(const char *word, const char *words)
{
    for (size_t length; *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (strlen(word) == length && strncasecmp(word, words, length) == 0)
            return json_stringn(words, length);
    }
    return NULL;
}

static json_t *read_qualifier(const char *text)
{
    json_t *all = tapi_qualifiers(), *found = NULL;
    for (size_t i = 0; i < json_array_size(all); i++) {
        json_t *each = json_array_get(all, i);
        if (text_same(known_local_name(json_string_value(each)), known_local_name(text)))
            found = json_incref(each);
    }
    json_decref(all);
    return found;
}

static json_t *read_names(const json_t *list)
{
    json_t *names = json_array(), *seen = json_object();
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *given = json_array_get(list, i);
        char rooms[2][32];
        json_t *key = schema_string(tapi_text(json_object_get(given, "value-name"), rooms[0]));
        if (json_is_object(given) && !json_object_get(seen, json_string_value(key)))
            json_array_append_new(
                names,
                json_pack("{sO so}", "value-name", key, "value",
                          schema_string(tapi_text(json_object_get(given, "value"), rooms[1]))));
        json_object_set_new(seen, json_string_value(key), json_null());
        json_decref(key);
    }
    json_decref(seen);
    if (json_array_size(names) && json_array_size(names) == json_array_size(list))
        return names;
    json_decref(names);
    return NULL;
}

/* Returns the value in the form of the model, or NULL if the term cannot have it. */
static json_t *read_term(const struct term *term, const json_t *value)
{
    char room[32];
    if (term->kind == NAMES)
        return read_names(value);
    if (term->kind == WORDS && json_array_size(value) == 1)
        value = json_array_get(value, 0);
    const char *text = tapi_text(value, room);
    if (term->kind == QUALIFIER)
        return read_qualifier(text);
    if (!term->values)
        return *text || term->kind == NOT_KEPT ? schema_string(text) : NULL;
    json_t *word = find_word(text, term->values);
    if (!word || (term->kind != FLAG && term->kind != WORDS))
        return word;
    if (term->kind == WORDS)
        return json_pack("[o]", word);
    json_decref(word);
    return json_boolean(strcasecmp(text, "true") == 0);
}

static bool refuse_value(const struct term *term, struct error *error)
{
    if (term->kind == QUALIFIER)
        return fail(error, ERROR_INVALID,
                    "%s must be a media channel: " TAPI_QUALIFIER ", or the same with MC or OTSiMC",
                    term->name);
    if (term->kind == NAMES)
        return fail(error, ERROR_INVALID,
                    "name must be a list, in which each value-name comes once");
    return term->values
               ? fail(error, ERROR_INVALID, "%s must be one of: %s", term->name, term->values)
               : fail(error, ERROR_INVALID, "%s must be text", term->name);
}

bool tapi_take_term(enum tapi_place place, const char *name, const json_t *value, json_t *kept,
                    struct error *error)
{
    static const char *const places[] = {"a connectivity-service", "an end-point",
                                         "resilience-type"};
    for (const struct term *term = terms; term < terms + COUNT_OF(terms); term++) {
        if (term->place != place || !text_same(term->name, name))
            continue;
        json_t *read = read_term(term, value);
        if (read && term->kind != NOT_KEPT)
            json_object_set(kept, name, read);
        json_decref(read);
        return read || refuse_value(term, error);
    }
    return fail(error, ERROR_UNSUPPORTED, "\"%.100s\" of %s is not supported", name, places[place]);
}

void tapi_put_terms(enum tapi_place place, const json_t *kept, json_t *object)
{
    for (const struct term *term = terms; json_object_size(kept) && term < terms + COUNT_OF(terms);
         term++) {
        const json_t *value = json_object_get(kept, term->name);
        json_t *read =
            value && term->place == place && term->kind != NOT_KEPT ? read_term(term, value) : NULL;
        if (read)
            json_object_set_new(object, term->name, read);
    }
}

const char *tapi_protection_type(bool protect, bool no_restore)
{
    if (protect)
        return no_restore ? "ONE_PLUS_ONE_PROTECTION"
                          : "ONE_PLUS_ONE_PROTECTION_WITH_DYNAMIC_RESTORATION";
    return no_restore ? "NO_PROTECTON" : "DYNAMIC_RESTORATION";
}

bool tapi_read_resilience(const json_t *resilience, bool *protect, bool *no_restore,
                          struct error *error)
{
    char rooms[2][32];
    const char *type = tapi_text(json_object_get(resilience, "protection-type"), rooms[0]);
    const char *policy = tapi_text(json_object_get(resilience, "restoration-policy"), rooms[1]);
    bool type_restores = text_ends_with(type, "_RESTORATION");
    *protect = text_starts_with(type, "ONE_PLUS_ONE");
    *no_restore = (*type || *policy) && !type_restores && !text_ends_with(policy, "_RESTORATION");
    return !type_restores || !text_same(policy, "NA") ||
           fail(error, ERROR_INVALID, "%s does not go with the restoration-policy NA", type);
}

const char *tapi_objective_algorithm(const char *objective)
{
    static const char *const algorithms[][2] = {
        {"MIN_WORK_ROUTE_HOP", "ksp:order=hops"},
        {"MIN_WORK_ROUTE_COST", "ksp"},
        {"MIN_WORK_ROUTE_LATENCY", "ksp"},
        {"LOAD_BALANCE_MAX_UNUSED_CAPACITY", "lb"},
    };
    for (size_t i = 0; i < COUNT_OF(algorithms); i++) {
        if (text_same(objective, algorithms[i][0]))
            return algorithms[i][1];
    }
    return NULL;
}
