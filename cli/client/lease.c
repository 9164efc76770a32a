#include "lease.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "quantity.h"
#include "text.h"

static const struct {
    const char *names;
    double seconds;
} units[] = {
    {"ms", 0.001},
    {"s sec second seconds", 1},
    {"m min minute minutes", 60},
    {"h hr hour hours", 3600},
    {"d day days", 86400},
    {"w week weeks", 7 * 86400},
};

/* Takes a unit from the start of `*text`. Returns its seconds, or NaN. */
static double take_unit(const char **text)
{
    char unit[16] = "";
    *text += strspn(*text, " ");
    for (; isalpha((unsigned char)**text); ++*text)
        text_append(unit, sizeof unit, "%c", **text);
    *text += strspn(*text, " ");
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (text_is_among(unit, units[i].names) && strcmp(unit, "M") != 0) /* perhaps months */
            return units[i].seconds;
    }
    return NAN;
}

/* Returns NaN if `text` is no duration. */
static double parse_duration(const char *text)
{
    double seconds = 0;
    do {
        char *end;
        if (!isdigit((unsigned char)*text))
            return NAN;
        double count = strtod(text, &end);
        if (end != text + strspn(text, "0123456789."))
            return NAN; /* with an exponent, or hexadecimal */
        text = end;
        seconds += count * take_unit(&text);
    } while (*text);
    return seconds;
}

bool lease_put(json_t *fields, const char *text, struct error *error)
{
    if (!text)
        return true;
    double seconds = parse_duration(text), whole, fraction;
    if (isfinite(seconds))
        json_object_set_new(fields, "lease_s", json_real(seconds));
    else if (strcmp(text, "never") == 0)
        json_object_set_new(fields, "expires_ms", json_integer(0));
    else if (quantity_parse_timestamp(text, &whole, &fraction) && whole > 0)
        json_object_set_new(fields, "expires_ms", json_integer(llround((whole + fraction) * 1000)));
    else
        return fail(error, ERROR_USAGE,
                    "--expires takes a duration like 90s, 2h or 1d12h, a time like "
                    "2030-03-01T12:00Z, or never; not \"%.60s\"",
                    text);
    return true;
}
