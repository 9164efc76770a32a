/* Every kind of network file. One that is accepted must come back the same from our own format. */
#include <stdlib.h>

#include "alloc.h"
#include "fuzz.h"
#include "network_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    const char *path = fuzz_file(bytes, size);
    bool is_equipment_too = size && bytes[size - 1] == '\t';
    const char *default_km = size && bytes[size - 1] == ' ' ? "50" : NULL;
    struct network *network = network_load_with(
        path,
        &(struct network_options){is_equipment_too ? path : NULL, default_km, is_equipment_too},
        &error);
    if (!fuzz_outcome(network != NULL, &error))
        return 0;
    char *text = NULL;
    size_t length;
    FILE *out = must(open_memstream(&text, &length));
    network_write_native(network, out);
    fclose(out);
    struct network *again = network_parse(text, "our own output", &error);
    fuzz_require(again && network_same(network, again, &error), &error);
    free(text);
    network_destroy(again);
    network_destroy(network);
    return 0;
}
