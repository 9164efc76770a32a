/* GNPy's equipment files. An engine must design a network with one, or refuse it. */
#include "engine.h"
#include "fuzz.h"
#include "scenario.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    struct scenario scenario = {0};
    const struct scenario_options options = {"nsfnet", fuzz_file(bytes, size),
                                             .overrides.qot = "equipment"};
    if (fuzz_outcome(scenario_load_system(&scenario, &options, &error), &error)) {
        struct engine *engine = engine_create(scenario.network, &scenario.profile, 1, &error);
        fuzz_outcome(engine != NULL, &error);
        engine_destroy(engine);
    }
    scenario_free(&scenario);
    return 0;
}
