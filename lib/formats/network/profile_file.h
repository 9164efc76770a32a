/* Profiles as documents: yang/lightpath-profile.yang. */
#pragma once

#include "profile.h"

/* Values from the command line or configuration, as typed. NULL leaves the profile's own. */
struct profile_overrides {
    const char *slots, *cores, *qot, *crosstalk;
};

static inline bool profile_is_overridden(const struct profile_overrides *overrides)
{
    return overrides->slots || overrides->cores || overrides->qot || overrides->crosstalk;
}

/* Loads a built-in profile or a file, and applies `overrides`. If `document` is not NULL, it
 * receives the result as JSON with every default spelled out, for the caller to free. */
bool profile_load(const char *name, const struct profile_overrides *overrides,
                  struct profile *profile, char **document, struct error *error);

/* The same from `text`, which messages call `file`. */
bool profile_parse(const char *text, const char *file, const struct profile_overrides *overrides,
                   struct profile *profile, char **document, struct error *error);

/* Gives a profile and its document the modes of a transceiver in the document `equipment`, if one
 * is named, or the profile has them from there, or its QoT model needs modes and it has none.
 * `equipment` and `transceiver` may be NULL. */
bool profile_take_modes(struct profile *profile, char **document, const char *equipment,
                        const char *transceiver, struct error *error);

/* Checks that two documents describe the same transmission system. Names, descriptions and traffic
 * do not count. The error names the first difference. */
bool profile_documents_same(const char *a, const char *b, struct error *error);
