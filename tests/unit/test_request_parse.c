#include "fixtures.h"
#include "request_parse.h"

static size_t pack_sample(uint8_t *bytes)
{
    Lightpath__Placement placement = LIGHTPATH__PLACEMENT__INIT;
    placement.route = (char *[]){"A", "B"};
    placement.n_route = 2;
    Lightpath__Setup setup = LIGHTPATH__SETUP__INIT;
    setup.source = "A";
    setup.gbps = 100;
    setup.method_case = LIGHTPATH__SETUP__METHOD_PLACEMENT;
    setup.placement = &placement;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.id = 300;
    request.operation_case = LIGHTPATH__REQUEST__OPERATION_SETUP;
    request.setup = &setup;
    return lightpath__request__pack(&request, bytes);
}

TEST(a_cut_request_is_refused_but_keeps_its_id)
{
    uint8_t bytes[64];
    struct arena arena = {0};
    struct error error;
    uint64_t id;
    size_t size = pack_sample(bytes);
    CHECK_WORKS(request_parse(&arena, bytes, size, &id, &error));
    for (size_t cut = 4; cut < size; cut++) {
        CHECK_FAILS(request_parse(&arena, bytes, cut, &id, &error), "cut short");
        CHECK_EQUAL(id, 300);
    }
    arena_free(&arena);
}

/* Under the sanitizers this also shows that nothing is read out of bounds. */
TEST(whatever_is_accepted_is_fully_understood)
{
    struct random random = {4};
    struct arena arena = {0};
    unsigned accepted = 0;
    for (int trial = 0; trial < 20000; trial++) {
        uint8_t bytes[64];
        struct error error;
        uint64_t id;
        size_t size = pack_sample(bytes);
        for (int flips = 1 + trial % 3; flips; flips--)
            bytes[random_below(&random, (uint32_t)size)] = (uint8_t)random_next(&random);
        const Lightpath__Request *request = request_parse(&arena, bytes, size, &id, &error);
        CHECK(request ? request->id == id && !request->base.n_unknown_fields &&
                            protobuf_c_message_check(&request->base)
                      : error.code == ERROR_MALFORMED || error.code == ERROR_UNSUPPORTED);
        accepted += request != NULL;
        arena_reset(&arena);
    }
    CHECK(accepted > 1000 && accepted < 19000);
    arena_free(&arena);
}
