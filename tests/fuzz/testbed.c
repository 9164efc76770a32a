#include "testbed.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "network_file.h"

static const char links[] =
    "a,b,km,srlg\nA,B,100,duct\nB,C,200,duct\nA,C,400,\nC,D,90,\nB,D,700,\n";

static struct scenario scenario;
static struct store *store;
static struct service *service;
static char *database;

struct service *testbed_open(bool *is_new)
{
    *is_new = !service;
    if (service)
        return service;
    struct error error;
    const char *file = fuzz_file((const uint8_t *)links, strlen(links));
    if (!database) {
        database = fuzz_path("state.db");
        struct scenario_options options = {file, .overrides = {"40", "2", .qot = "gn-live"}};
        fuzz_require(scenario_load(&scenario, &options, &error), &error);
    }
    network_destroy(scenario.network);
    scenario.network = network_load(file, &error);
    unlink(database);
    store = store_open(database, STORE_OWN, &error);
    fuzz_require(store &&
                     store_write_system(store, scenario.network, scenario.profile_document, &error),
                 &error);
    service = service_create(&scenario, DEFAULT_ALGORITHM, store, &error);
    fuzz_require(service != NULL, &error);
    return service;
}

bool testbed_is_used(void)
{
    return service_status(service).sequence != 0;
}

void testbed_close(void)
{
    if (!testbed_is_used())
        return;
    struct service_status before = service_status(service);
    uint64_t used_slots = engine_counters(before.engine).used_slots;
    service_destroy(service);

    struct error error;
    struct store_system system;
    fuzz_require(store_read_system(store, &system, &error), &error);
    free(system.profile_document);
    network_destroy(scenario.network);
    scenario.network = system.network;
    service = service_create(&scenario, DEFAULT_ALGORITHM, store, &error);
    fuzz_require(service != NULL, &error);
    struct service_status after = service_status(service);
    fuzz_require(after.lightpaths == before.lightpaths && after.sequence == before.sequence &&
                     engine_counters(after.engine).used_slots == used_slots,
                 &(struct error){.message = "the disk differs from memory"});
    service_destroy(service);
    service = NULL;
    store_close(store);
}
