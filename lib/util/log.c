#include "log.h"

#include <errno.h>
#include <stdio.h>

#include "utf8.h"

void log_info(const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}
