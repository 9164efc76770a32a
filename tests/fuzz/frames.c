/* The socket API. The input is a stream of frames, each of which is carried out and committed. */
#include "api.h"
#include "frame.h"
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

static void announce(const struct announcement *announcement, void *service)
{
    struct arena arena = {0};
    for (size_t i = 0; i < announcement->count; i++)
        pack(&arena, api_event(&arena, service, 1, announcement, i));
    arena_free(&arena);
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
            pack(&arena, api_answer(&arena, service, request, true));
        fuzz_require(service_commit(service, announce, service, &error), &error);
        arena_free(&arena);
        bytes += length;
        size -= length;
    }
    testbed_close();
    return 0;
}
