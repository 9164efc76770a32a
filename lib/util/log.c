#include "log.h"

#include <errno.h>
#include <stdio.h>

#include "utf8.h"

static _Thread_local struct log_receiver current;

struct log_receiver log_redirect(struct log_receiver receiver)
{
    struct log_receiver earlier = current;
    current = receiver;
    return earlier;
}

void log_info(const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(line, sizeof line, format, arguments);
    va_end(arguments);
    if (current.receive)
        current.receive(current.context, line);
    else
        fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}
