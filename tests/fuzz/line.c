/* The file of `lightpath qot line`. */
#include "fuzz.h"
#include "qot_commands.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    json_t *result = qot_line(fuzz_file(bytes, size), NULL, &error);
    fuzz_outcome(result != NULL, &error);
    json_decref(result);
    return 0;
}
