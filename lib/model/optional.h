/* A count or an index that may be absent, and of which 0 is one like any other. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct optional {
    bool given;
    uint32_t value;
};

static inline bool optional_same(struct optional a, struct optional b)
{
    return a.given == b.given && a.value == b.value;
}
