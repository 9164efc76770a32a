#include "number.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

bool number_parse(const char *text, const char *what, double *value, struct error *error)
{
    char *end;
    *value = strtod(text, &end);
    if (end == text || *end || strpbrk(text, "xX"))
        return fail(error, ERROR_INVALID, "%s \"%.60s\" is not a number", what, text);
    if (!isfinite(*value))
        return fail(error, ERROR_INVALID, "%s \"%.60s\" is not a finite number", what, text);
    return true;
}

bool number_parse_between(const char *text, const char *what, double minimum, double maximum,
                          double *value, struct error *error)
{
    if (!number_parse(text, what, value, error))
        return false;
    if (*value < minimum || *value > maximum)
        return fail(error, ERROR_INVALID, "%s must be from %.15g to %.15g, not %.60s", what,
                    minimum, maximum, text);
    return true;
}

static bool parse_whole(const char *text, uint64_t *value)
{
    if (text_is_digits(text)) {
        errno = 0;
        *value = strtoull(text, NULL, 10);
        return errno == 0;
    }
    double real;
    struct error ignored;
    if (!number_parse(text, "", &real, &ignored) || real < 0 || real > 0x1p53)
        return false;
    *value = (uint64_t)real;
    return (double)*value == real;
}

bool number_parse_whole(const char *text, const char *what, uint64_t minimum, uint64_t maximum,
                        uint64_t *value, struct error *error)
{
    if (!parse_whole(text, value) || *value < minimum || *value > maximum)
        return fail(error, ERROR_INVALID,
                    "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not \"%.60s\"",
                    what, minimum, maximum, text);
    return true;
}
