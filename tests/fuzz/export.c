/* Exports. One that is taken must be stored, and a service must start from that. */
#include <stdlib.h>

#include "operations.h"
#include "testbed.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (!text_is_utf8((const char *)bytes, size)) /* such a request does not get this far */
        return 0;
    struct arena arena = {0};
    Lightpath__Import import = LIGHTPATH__IMPORT__INIT;
    import.text = must(strndup((const char *)bytes, size));
    Lightpath__Request *request =
        describe_request(&arena, LIGHTPATH__REQUEST__OPERATION_IMPORT_STATE, &import);
    struct service *service = testbed_open(&(bool){false});
    const Lightpath__Reply *reply =
        operations_answer(service, &arena, request, &(struct caller){.may_write = true});
    fuzz_require(testbed_is_used() == (reply->result_case == LIGHTPATH__REPLY__RESULT_IMPORTED),
                 &(struct error){.message = "the answer does not go with what has changed"});
    testbed_close();
    free(import.text);
    arena_free(&arena);
    return 0;
}
