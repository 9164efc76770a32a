/* The daemon's configuration file. */
#include "settings.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *argv[] = {"lightpathd", "--config", (char *)fuzz_file(bytes, size), NULL};
    struct settings settings = {0};
    struct error error = {0};
    if (fuzz_outcome(settings_load(&settings, argv, &error), &error)) {
        /* The names of files that the input makes up are not followed. */
        struct access_settings users = settings.access;
        users.certificate = users.key = NULL;
        struct access *access = access_create(&users, &error);
        fuzz_outcome(access != NULL, &error);
        access_destroy(access);
    }
    settings_free(&settings);
    return 0;
}
