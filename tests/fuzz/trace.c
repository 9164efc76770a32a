/* Traces. Each request that is read must be one that the engine takes. */
#include "fuzz.h"
#include "trace_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    struct trace *trace = trace_open(fuzz_file(bytes, size), fuzz_network(), &error);
    struct arrival arrival;
    bool more = fuzz_outcome(trace != NULL, &error);
    while (more && fuzz_outcome(trace_next(trace, &arrival, &more, &error), &error) && more)
        fuzz_require(arrival.kind != ARRIVAL_REQUEST ||
                         demand_check(&arrival.demand, fuzz_network(), &error),
                     &error);
    trace_close(trace);
    return 0;
}
