/* Marks a function that is compiled twice, with and without a feature that not every x86-64 has.
 * The loader chooses between them, and both give the same results. */
#pragma once

#include <stdint.h> /* for __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__)
#define FASTER_WITH(feature) __attribute__((target_clones(feature, "default")))
#else
#define FASTER_WITH(feature)
#endif
