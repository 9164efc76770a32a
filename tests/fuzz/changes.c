/* The records of a commit, as a standby gets them. What it takes must be stored, and a service must
 * start from that. */
#include "testbed.h"

static uint64_t count_changes(struct records records)
{
    struct arena arena = {0};
    struct change change;
    struct error ignored;
    uint64_t count = 0;
    while (records.size && record_read(&records, &arena, &change, &ignored))
        count++;
    arena_free(&arena);
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct records records = {bytes, size};
    struct foreign_commit commit = {records, 1, count_changes(records), .time_ms = 1};
    struct error error = {0};
    struct service *service = testbed_open(&(bool){false});
    if (size && !fuzz_outcome(committer_take(service_committer(service), &commit, &error), &error))
        fuzz_require(!testbed_is_used() && error.code != ERROR_STORAGE, &error);
    testbed_close();
    return 0;
}
