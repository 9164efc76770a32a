#include "quantity.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "alloc.h"
#include "number.h"
#include "text.h"

#define DIGITS "0123456789"

static const struct {
    enum quantity quantity;
    double scale;
    const char *spellings;
} units[] = {
    {QUANTITY_KM, 1, "km kms kilometer kilometers kilometre kilometres"},
    {QUANTITY_KM, 1e-3, "m meter meters metre metres"},
    {QUANTITY_KM, 1.609344, "mi mile miles"},
    {QUANTITY_GBPS, 1, "g gb gbps gb/s gbs gbit gbit/s gbits gbits/s gbitpersec gbe ge"},
    {QUANTITY_GBPS, 1e-3, "m mb mbps mb/s mbs mbit mbit/s mbits mbits/s mbitpersec"},
    {QUANTITY_GBPS, 1e-6, "kbps kb/s kbs kbit kbit/s kbits kbits/s kbitpersec"},
    {QUANTITY_GBPS, 1e-9, "bps b/s bit/s bits bits/s bitpersec"},
    {QUANTITY_GBPS, 1e3, "t tb tbps tb/s tbs tbit tbit/s tbits tbits/s tbitpersec"},
    {QUANTITY_SECONDS, 1, "s sec secs second seconds"},
    {QUANTITY_SECONDS, 1e-3, "ms"},
    {QUANTITY_SECONDS, 60, "min mins minute minutes"},
    {QUANTITY_SECONDS, 3600, "h hr hrs hour hours"},
    {QUANTITY_SECONDS, 86400, "d day days"},
};

double quantity_unit(enum quantity quantity, const char *unit)
{
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (units[i].quantity == quantity && text_is_among(unit, units[i].spellings))
            return units[i].scale;
    }
    return 0;
}

double quantity_scale(double value, double scale)
{
    if (scale == 1)
        return value;
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value * scale);
    return strtod(digits, NULL);
}

/* A number cut into its parts. */
struct numeral {
    char digits[64]; /* sign, digits and marks, without the spaces that group digits */
    char exponent[8];
    const char *unit;
};

/* The length of the space or apostrophe at `text`, if it has exactly three digits after it. */
static size_t group_space(const char *text)
{
    static const char *const spaces[] = {" ", "'", "\u00a0", "\u202f", "\u2009", "\u2019"};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        if (text_starts_with(text, spaces[i]) && strspn(text + strlen(spaces[i]), DIGITS) == 3)
            return strlen(spaces[i]);
    }
    return 0;
}

static bool split(const char *text, struct numeral *numeral)
{
    *numeral = (struct numeral){0};
    size_t used = 0;
    if (*text == '+' || *text == '-')
        numeral->digits[used++] = *text++;
    while (isdigit((unsigned char)*text) || *text == '.' || *text == ',') {
        if (used == sizeof numeral->digits - 1)
            return false;
        numeral->digits[used++] = *text++;
        if (*text && !isdigit((unsigned char)*text))
            text += group_space(text);
    }
    if (*text == 'e' || *text == 'E') {
        size_t sign = text[1] == '+' || text[1] == '-', count = strspn(text + 1 + sign, DIGITS);
        if (count && count <= 4) {
            memcpy(numeral->exponent, text, 1 + sign + count);
            text += 1 + sign + count;
        }
    }
    text += text_starts_with(text, "\u00a0") ? 2 : strspn(text, " ");
    numeral->unit = text;
    return strpbrk(numeral->digits, DIGITS) != NULL;
}

/* Whether every `mark` in `digits` could be one that groups thousands. */
static bool groups_thousands(const char *digits, char mark)
{
    digits += strspn(digits, "+-");
    size_t lead = strspn(digits, DIGITS);
    if (lead < 1 || lead > 3 || *digits == '0')
        return false;
    for (digits += lead; *digits == mark; digits += 4) {
        if (strspn(digits + 1, DIGITS) != 3)
            return false;
    }
    return !strchr(digits, mark);
}

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

static char proven_mark(const struct numeral *numeral)
{
    const char *first = strpbrk(numeral->digits, ".,");
    if (!first)
        return 0;
    if (strpbrk(first + 1, ".,"))
        return other_mark(*first);
    return (char)(*numeral->exponent || !groups_thousands(numeral->digits, *first) ? *first : 0);
}

char quantity_decimal_mark(const char *text)
{
    struct numeral numeral;
    if (!split(text, &numeral))
        return 0;
    char mark = proven_mark(&numeral);
    /* 677.941 counts as proof: no length or rate is in the hundreds of thousands. */
    if (!mark && strspn(numeral.digits, DIGITS) == 3)
        mark = numeral.digits[3];
    return mark;
}

static bool ambiguous(const char *text, const struct numeral *numeral,
                      const struct notation *notation, const char *what, struct error *error)
{
    char decimal[sizeof numeral->digits], whole[sizeof numeral->digits];
    size_t mark = strcspn(numeral->digits, ".,");
    memcpy(decimal, numeral->digits, sizeof decimal);
    decimal[mark] = '.';
    memcpy(whole, decimal, sizeof whole);
    memmove(whole + mark, whole + mark + 1, sizeof whole - mark - 1);
    if (proven_mark(numeral))
        return fail(error, ERROR_INVALID,
                    "%s \"%s\" is ambiguous in a comma-separated file; write %s", what, text,
                    decimal);
    return fail(error, ERROR_INVALID, "%s \"%s\" is ambiguous; write %s%s or %s", what, text,
                decimal, notation->comma_separated ? "" : "0", whole);
}

/* Writes the numeral as strtod reads it, unless its marks make no sense. */
static bool normalise(const struct numeral *numeral, char decimal_mark, char *out)
{
    char grouping = other_mark(decimal_mark);
    if (strchr(numeral->digits, grouping) && !groups_thousands(numeral->digits, grouping))
        return false;
    for (const char *at = numeral->digits; *at; at++) {
        if (*at != grouping)
            *out++ = (char)(*at == decimal_mark ? '.' : *at);
    }
    memcpy(out, numeral->exponent, sizeof numeral->exponent);
    return true;
}

bool quantity_parse(const char *text, const struct notation *notation, const char *what,
                    double *value, struct error *error)
{
    struct numeral numeral;
    if (!split(text, &numeral))
        return number_parse(text, what, value, error);
    char mark = proven_mark(&numeral);
    const char *first = strpbrk(numeral.digits, ".,");
    if (first && !strpbrk(first + 1, ".,")) {
        bool known = notation->comma_separated ? *first == '.' : mark || notation->decimal_mark;
        if (!known)
            return ambiguous(text, &numeral, notation, what, error);
    }
    if (!mark)
        mark = (char)(notation->comma_separated || !first ? '.' : notation->decimal_mark);

    char plain[sizeof numeral.digits + sizeof numeral.exponent];
    double scale =
        *numeral.unit ? quantity_unit(notation->quantity, numeral.unit) : notation->scale;
    if (scale == 0 || !normalise(&numeral, mark, plain))
        return fail(error, ERROR_INVALID, "%s \"%.60s\" is not a number%s", what, text,
                    scale == 0 && notation->quantity != QUANTITY_PLAIN ? " with a known unit" : "");
    if (!number_parse(plain, what, value, error))
        return false;
    *value = notation->quantity == QUANTITY_GBPS ? quantity_scale(*value, scale) : *value * scale;
    return true;
}

bool quantity_parse_rate(const char *text, const char *what, double *gbps, struct error *error)
{
    struct numeral numeral;
    if (split(text, &numeral) && strchr(numeral.digits, ','))
        return fail(error, ERROR_INVALID,
                    "%s \"%.60s\" is not a number; write it without a comma, like 1200 or 1.2T",
                    what, text);
    struct notation notation = {QUANTITY_GBPS, 1, '.', true};
    return quantity_parse(text, &notation, what, gbps, error);
}

bool quantity_is_number(const char *text, enum quantity quantity)
{
    struct numeral numeral;
    return split(text, &numeral) && (!*numeral.unit || quantity_unit(quantity, numeral.unit) != 0);
}

static const char *parse_zone(const char *text, long *offset_s)
{
    struct tm zone = {0};
    text += *text == ' ';
    if (!*text || strcasecmp(text, "UTC") == 0 || strcasecmp(text, "Z") == 0)
        return "";
    text = strptime(text, "%z", &zone);
    *offset_s = zone.tm_gmtoff;
    return text;
}

bool quantity_parse_timestamp(const char *text, double *whole_seconds, double *fraction)
{
    struct tm time = {0};
    long offset_s = 0;
    *fraction = 0;
    if (strspn(text, DIGITS) != 4)
        return false;
    text = strptime(text, "%Y-%m-%d", &time);
    if (text && *text && strchr("Tt ", *text))
        text = strptime(text + 1, "%H:%M", &time);
    if (text && *text == ':')
        text = strptime(text, ":%S", &time);
    if (text && (*text == '.' || *text == ',')) {
        char *end;
        double digits = (double)strtoull(++text, &end, 10);
        *fraction = digits / pow(10, (double)(end - text));
        text = isdigit((unsigned char)*text) && end - text < 19 ? end : NULL;
    }
    text = text ? parse_zone(text, &offset_s) : NULL;
    int day = time.tm_mday;
    *whole_seconds = (double)(timegm(&time) - offset_s);
    return text && !*text && time.tm_mday == day;
}
