/* What a device sends: its hello, and then replies, which each driver reads and acts upon. */
#include <stdlib.h>

#include "driver.h"
#include "framing.h"
#include "fuzz.h"

static void read_with(const struct driver *driver, const xmlNode *data)
{
    struct port ports[] = {
        {.name = "DEG1", "A--B", .circuit_pack = "1/0", "L1", "OMS-DEG1", "1"},
        {.name = "AD1", .group = "SRG1", .circuit_pack = "3/0", "C1", .logical_channel = "2"},
    };
    struct device_settings device = {
        .driver = driver, .ports = ports, .port_count = COUNT_OF(ports)};
    FOR_EACH_PORT (port, &device)
        port->device = &device;
    struct items items = {0};
    struct edits edits = {0};
    driver->read_state(&device, data);
    driver->read_configuration(&(struct driver_context){&device, "5f0c91ab"}, data, &items);
    FOR_EACH_ITEM (item, &items) {
        char text[256] = "";
        item_describe(item, text, sizeof text);
        item_collides(items.items, item);
        item->state = item->owner ? ITEM_REMOVING : ITEM_PRESENT;
    }
    free(driver->make_key(&(struct item){.from = ports, ports}, &items));
    driver->remove(&items, &edits);
    edits_free(&edits);
    items_clear(&items);
}

static void read_reply(const struct bytes *message)
{
    struct error error = {0};
    struct reply reply;
    if (!fuzz_outcome(reply_read(message, 1, &reply, &error), &error))
        return;
    fuzz_outcome(!reply.refused, &reply.refusal);
    read_with(&openconfig_roadm, reply.data);
    read_with(&openconfig_transponder, reply.data);
    read_with(&openroadm_roadm, reply.data);
    xmlFreeDoc(reply.document);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct error error = {0};
    struct framing framing = {.most_bytes = 1 << 20};
    struct capabilities capabilities = {0};
    const struct bytes *message;
    if (size)
        bytes_put(&framing.input, bytes, size);
    if (fuzz_outcome(framing_next(&framing, &message, &error), &error) && message &&
        fuzz_outcome(reply_read_hello(message, &capabilities, &error), &error)) {
        framing.chunked = capabilities.base_1_1;
        while (fuzz_outcome(framing_next(&framing, &message, &error), &error) && message)
            read_reply(message);
    }
    framing_clear(&framing);
    return 0;
}
