/* When the leases of lightpaths end, the earliest first. A zeroed list is empty. */
#pragma once

#include "heap.h"
#include "registry.h"

/* An item stays when its lightpath goes or gets another end, and is passed over later. */
struct leases {
    struct heap ends; /* with the id as the tie-break */
    size_t capacity;
};

/* Enters a lightpath of `registry` that has a new end. */
void leases_add(struct leases *leases, const struct registry *registry,
                const struct lightpath *lightpath);

/* The lightpath whose lease ends first, or NULL. */
const struct lightpath *leases_first(struct leases *leases, const struct registry *registry);
