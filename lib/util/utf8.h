/* Characters in UTF-8, and keeping control characters out of messages. */
#pragma once

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* Decodes the character at `bytes`. Returns its length in bytes, or 0 if it is not UTF-8. */
size_t utf8_decode(const char *bytes, size_t size, uint32_t *code);

/* The length of the printable character at `text`, or 0 if there is none. */
size_t utf8_printable_length(const char *text);

/* Like vsnprintf, but writes control characters and broken UTF-8 as \xNN, and never cuts a
 * character in two. */
void utf8_format_safely(char *out, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
