/* Profiles, and so the JSON reader of the configuration too. An engine must start or refuse. */
#include <stdlib.h>

#include "engine.h"
#include "fuzz.h"
#include "profile_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    struct profile profile;
    struct profile_overrides none = {0};
    char *document = NULL;
    if (!fuzz_outcome(profile_load(fuzz_file(bytes, size), &none, &profile, &document, &error),
                      &error))
        return 0;
    fuzz_require(profile_parse(document, "the stored one", &none, &profile, NULL, &error), &error);
    struct engine *engine = engine_create(fuzz_network(), &profile, 1, &error);
    fuzz_outcome(engine != NULL, &error);
    engine_destroy(engine);
    free(document);
    return 0;
}
