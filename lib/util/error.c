#include "error.h"

#include <stdarg.h>
#include <stdio.h>

#include "utf8.h"

void error_set(struct error *error, enum error_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->code = code;
    error->field = NULL;
}

void error_prefix(struct error *error, const char *format, ...)
{
    char context[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(context, sizeof context, format, arguments);
    va_end(arguments);
    struct error cause = *error;
    error_set(error, cause.code, "%s: %s", context, cause.message);
    error->field = cause.field;
}
