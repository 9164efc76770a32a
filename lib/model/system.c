#include "system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct uuid_text uuid_format(const struct uuid *uuid)
{
    struct uuid_text hex;
    for (size_t i = 0; i < sizeof uuid->bytes; i++)
        snprintf(hex.text + 2 * i, sizeof hex.text - 2 * i, "%02x", uuid->bytes[i]);
    return hex;
}

bool uuid_parse(const char *text, struct uuid *uuid)
{
    size_t digits = strspn(text, "0123456789abcdefABCDEF");
    if (digits != 2 * sizeof uuid->bytes || text[digits])
        return false;
    for (size_t i = 0; i < sizeof uuid->bytes; i++)
        uuid->bytes[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    return true;
}
