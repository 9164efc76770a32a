/* Demands, as tables, workbooks and the files of other tools. */
#include <stdlib.h>

#include "demand_file.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    struct demand_list list = {0};
    fuzz_outcome(demand_list_read(&list, fuzz_file(bytes, size), fuzz_network(), &error), &error);
    free(list.items);
    return 0;
}
