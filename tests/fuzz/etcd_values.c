/* The values that a cluster keeps in etcd. Each input is read as every kind. */
#include <stdlib.h>

#include "fuzz.h"
#include "values.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    struct head head;
    struct note note;
    struct log_entry entry = {0};
    struct bytes records = {0}, again = {0};
    if (fuzz_outcome(head_read(bytes, size, &head, &error), &error)) {
        head_write(&head, &again);
        fuzz_require(head_read(again.data, again.size, &head, &error), &error);
    }
    note_read(bytes, size, &note);
    fuzz_outcome(log_entry_read(bytes, size, &entry, &error), &error);
    fuzz_outcome(part_read(bytes, size, &records, &error), &error);
    free(entry.records.data);
    free(records.data);
    free(again.data);
    return 0;
}
