#include "testbed.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "network_file.h"
#include "scenario.h"

static const char links[] =
    "a,b,km,srlg\nA,B,100,duct\nB,C,200,duct\nA,C,400,\nC,D,90,\nB,D,700,\n";

static struct scenario scenario;
static struct event_base *base;
static struct store *store;
static struct control *control;
static struct service *service;
static char *database;

static void load_control(const char *profile_document)
{
    struct error error;
    struct profile profile;
    fuzz_require(scenario_read_profile(profile_document, &profile, &error), &error);
    control =
        control_create(&(struct control_settings){scenario.network, &profile, .keeps_journal = true,
                                                  profile_document, scenario_read_profile},
                       &error);
    fuzz_require(control &&
                     control_use_plugins(control, scenario.catalog, DEFAULT_ALGORITHM, &error) &&
                     store_load(store, control, &error),
                 &error);
}

struct event_base *testbed_base(void)
{
    if (!base)
        base = must(event_base_new());
    return base;
}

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
    load_control(scenario.profile_document);
    service = service_create(
        &(struct service_settings){testbed_base(), control, store, .reload = NULL}, &error);
    return service;
}

bool testbed_is_used(void)
{
    return control_sequence(control) != 0;
}

static bool holds_the_same(const struct control *a, const struct control *b)
{
    const struct lightpath *x = control_next(a, 0), *y = control_next(b, 0);
    while (x && y && lightpath_same(x, y)) {
        x = control_next(a, x->id);
        y = control_next(b, y->id);
    }
    return !x && !y && control_sequence(a) == control_sequence(b) &&
           engine_counters(control_engine(a)).used_slots ==
               engine_counters(control_engine(b)).used_slots;
}

void testbed_close(void)
{
    if (!testbed_is_used())
        return;
    service_destroy(service);
    service = NULL;
    struct control *in_memory = control;
    struct network *its_network = scenario.network;

    struct error error;
    struct system system;
    fuzz_require(store_read_system(store, &system, &error), &error);
    scenario.network = system.network;
    load_control(system.profile_document);
    free(system.profile_document);
    fuzz_require(holds_the_same(in_memory, control),
                 &(struct error){.message = "the disk differs from memory"});
    control_destroy(in_memory);
    network_destroy(its_network);
    control_destroy(control);
    store_close(store);
}
