/* The socket API. The input is a stream of frames, each of which is carried out and committed. */
#include "frame.h"
#include "operations.h"
#include "request_parse.h"
#include "testbed.h"

static void pack(struct arena *arena, const Lightpath__Reply *reply)
{
    lightpath__reply__pack(reply, arena_alloc(arena, lightpath__reply__get_packed_size(reply)));
    if (reply->result_case == LIGHTPATH__REPLY__RESULT_ERROR)
        fuzz_require(reply->error->code != LIGHTPATH__ERROR__CODE__PLUGIN &&
                         reply->error->code != LIGHTPATH__ERROR__CODE__STORAGE,
                     &(struct error){.message = "a plugin or the store failed"});
}

static void announce(void *service, const struct announcement *announcement)
{
    struct arena arena = {0};
    for (size_t i = 0; i < announcement->count; i++)
        pack(&arena, describe_reply(&arena, 1, LIGHTPATH__REPLY__RESULT_EVENT,
                                    describe_event(&arena, service_control(service),
                                                   &announcement->changes[i],
                                                   announcement->first_sequence + i, 0)));
    arena_free(&arena);
}

static void on_settled(void *context, uint64_t durable, const struct error *failure)
{
    (void)context;
    (void)durable;
    fuzz_require(!failure, failure);
}

static void commit(struct service *service)
{
    struct waiter waiter = {.settle = on_settled};
    struct observer observer = {.announce = announce, .context = service};
    committer_observe(service_committer(service), &observer);
    committer_wait(service_committer(service), &waiter, control_sequence(service_control(service)));
    while (waiter.waiting)
        event_base_loop(testbed_base(), EVLOOP_ONCE);
    committer_unobserve(&observer);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct service *service = testbed_open(&(bool){false});
    while (size >= FRAME_HEADER_BYTES) {
        size_t length = frame_length(bytes);
        bytes += FRAME_HEADER_BYTES;
        size -= FRAME_HEADER_BYTES;
        length = length < size ? length : size;
        struct arena arena = {0};
        struct error error = {0};
        uint64_t id = 0;
        const Lightpath__Request *request = request_parse(&arena, bytes, length, &id, &error);
        if (fuzz_outcome(request != NULL, &error))
            pack(&arena, operations_answer(service, &arena, request,
                                           &(struct caller){true, .origin = "api"}));
        commit(service);
        arena_free(&arena);
        bytes += length;
        size -= length;
    }
    testbed_close();
    return 0;
}
