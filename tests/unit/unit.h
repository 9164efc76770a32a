/* CUnit with less ceremony. TEST(name) { ... } defines a test in the suite of its file. A failed
 * check ends the test. */
#pragma once

#include <CUnit/CUnit.h>
#include <math.h>
#include <string.h>

#include "alloc.h"

void unit_register(const char *file, const char *name, void (*test)(void));

/* Reports a failed check, and leaves the test. */
void unit_fail(const char *file, unsigned line, const char *format, ...)
    __attribute__((format(printf, 3, 4), noreturn));

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        unit_register(__FILE__, #name, name);                                                      \
    }                                                                                              \
    static void name(void)

#define CHECK_THAT(condition, ...)                                                                 \
    do {                                                                                           \
        if (!(condition))                                                                          \
            unit_fail(__FILE__, __LINE__, __VA_ARGS__);                                            \
        CU_PASS();                                                                                 \
    } while (0)

#define CHECK(condition) CHECK_THAT(condition, "%s", #condition)

#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    do {                                                                                           \
        double actual_ = (double)(actual), expected_ = (double)(expected);                         \
        CHECK_THAT(actual_ == expected_ || fabs(actual_ - expected_) <= (tolerance),               \
                   "%s is %.17g, not %.17g", #actual, actual_, expected_);                         \
    } while (0)

#define CHECK_EQUAL(actual, expected) CHECK_NEAR(actual, expected, 0)

#define CHECK_TEXT(actual, expected)                                                               \
    CHECK_THAT(strcmp(actual, expected) == 0, "\"%s\" is not \"%s\"", actual, expected)

#define CHECK_HAS(text, part) CHECK_THAT(strstr(text, part), "\"%s\" lacks \"%s\"", text, part)

/* For a call that reports to a `struct error error` in scope. */
#define CHECK_WORKS(call) CHECK_THAT(call, "%s: %s", #call, error.message)
#define CHECK_FAILS(call, part)                                                                    \
    do {                                                                                           \
        CHECK(!(call));                                                                            \
        CHECK_HAS(error.message, part);                                                            \
    } while (0)
