/* Runs the unit tests: all of them, or those of test_NAME.c for the argument NAME. */
#include <CUnit/Basic.h>
#include <stdarg.h>
#include <stdlib.h>

#include "fixtures.h"
#include "paths.h"

static struct registration {
    const char *file, *name;
    void (*test)(void);
} * registrations;
static size_t count, capacity;

void unit_register(const char *file, const char *name, void (*test)(void))
{
    RESERVE(registrations, capacity, count + 1);
    registrations[count++] = (struct registration){file, name, test};
}

void unit_fail(const char *file, unsigned line, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    CU_assertImplementation(CU_FALSE, line, message, file, "", CU_TRUE);
    abort();
}

int main(int argc, char **argv)
{
    CU_initialize_registry();
    for (size_t i = 0; i < count; i++) {
        char *stem = path_stem(registrations[i].file), *name = stem + strlen("test_");
        if (argc < 2 || strcmp(argv[1], name) == 0) {
            CU_pSuite suite = CU_get_suite(name);
            CU_add_test(suite ? suite : CU_add_suite(name, NULL, NULL), registrations[i].name,
                        registrations[i].test);
        }
        free(stem);
    }
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    fixtures_free();
    free(registrations);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
