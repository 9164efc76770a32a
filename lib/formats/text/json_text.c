#include "json_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "file_kind.h"
#include "number.h"

json_t *json_text_parse(const char *text, const char *file, struct error *error)
{
    json_error_t why;
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &why);
    const char *kind =
        json || strchr("{[", text[strspn(text, " \t\n")]) ? NULL : file_kind_of_text(text);
    if (kind)
        error_set(error, ERROR_INVALID, "%s is %s, and not JSON", file, kind);
    else if (!json)
        error_set(error, ERROR_INVALID, "%s:%d: this is not valid JSON: %s", file, why.line,
                  why.text);
    return json;
}

double json_text_to_number(const json_t *value)
{
    double number = json_is_number(value) ? json_number_value(value) : (double)NAN;
    struct error ignored;
    if (json_is_string(value) && !number_parse(json_string_value(value), "", &number, &ignored))
        return NAN;
    return number;
}

json_t *json_text_number(double value)
{
    if (!isfinite(value))
        return json_null();
    bool whole = value == floor(value) && fabs(value) < 0x1p53;
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

void json_text_write(json_t *json, FILE *out, bool indented)
{
    size_t layout = indented ? JSON_INDENT(2) : JSON_COMPACT;
    char *text = must(json_dumps(json, layout | JSON_TEXT_PRECISION));
    fprintf(out, "%s\n", text);
    free(text);
    json_decref(json);
}
