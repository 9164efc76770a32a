/* libyang's errors, whose parts differ between its versions 2 and 3. */
#pragma once

#include <libyang/libyang.h>

struct yang_error {
    const char *message; /* NULL if there is no error; it lasts until the context is cleaned */
    char path[512];      /* of the data or else of the schema node; or empty */
    uint64_t line;       /* or 0 */
    LY_VECODE code;
};

struct yang_error yang_first_error(const struct ly_ctx *context);
