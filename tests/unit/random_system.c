/* Random changes to the network and the profile of a machine. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "fixtures.h"
#include "network_change.h"
#include "profile_file.h"
#include "random_control.h"
#include "text.h"

static bool one_in(struct random *random, uint32_t count)
{
    return random_below(random, count) == 0;
}

/* Adds a link of `old`, perhaps changed or the other way round, or leaves it out. */
static void vary_link(const struct network *old, struct link link, struct network *new,
                      struct random *random)
{
    static char *const duct[] = {"duct"};
    bool turned = !link.one_way && one_in(random, 3);
    const struct link listed = link;
    for (int end = 0; end < 2; end++) {
        int from = turned ? 1 - end : end;
        link.ends[end] = network_find_node(new, old->nodes[listed.ends[from]].name, NULL);
        link.fibres[end] = listed.fibres[from];
    }
    if (one_in(random, 8))
        link.fibres[0] = (struct fibre){40000 * (1 + random_below(random, 20)), .slots = 0};
    if (one_in(random, 20))
        link.fibres[1].slots = 16;
    if (one_in(random, 20)) {
        link.risk_groups = (char **)duct;
        link.risk_group_count = !link.risk_group_count;
    }
    if (!one_in(random, 20))
        network_add_link(new, &link, &(struct error){0}); /* which fails if an end has gone */
}

/* It lists everything backwards. */
static struct network *vary_network(const struct network *old, struct random *random)
{
    struct error error;
    struct network *new = network_create("random", NULL);
    for (uint32_t i = old->node_count; i--;) {
        if (!old->nodes[i].removed && !one_in(random, 50))
            CHECK_WORKS(network_put_node(new, new->node_count, &old->nodes[i], &error));
    }
    for (uint32_t i = old->link_count; i--;) {
        if (!old->links[i].removed)
            vary_link(old, old->links[i], new, random);
    }
    struct fibre fibre = {.length_m = 90000};
    struct link link = {"added", .ends = {0, 1}, .fibres = {fibre, fibre}};
    if (new->link_count < 13 && one_in(random, 3))
        network_add_link(new, &link, &error);
    return new;
}

char *machine_profile(const char *kind, const char *base, const char *slots,
                      struct profile *profile)
{
    struct error error;
    char path[PATH_MAX], *document;
    snprintf(path, sizeof path, "%s/%s.json", TEST_DATA, kind);
    bool is_model = text_is_among(kind, "reach gn gn-live");
    const struct profile_overrides none = {0}, overrides = {slots, "2", .qot = kind};
    CHECK_WORKS(profile_load(is_model ? base : path, is_model ? &overrides : &none, profile,
                             &document, &error));
    return document;
}

/* The QoT model stays, and so do bands. Modes go on or off the fixed grid. */
static char *vary_profile(const struct control *control, struct random *random)
{
    struct profile profile = *engine_profile(control_engine(control));
    const char *kind = profile.band_count ? "bands" : qot_model_names[profile.qot];
    if (profile.has_modes)
        kind = one_in(random, 2) ? "modes" : "grid";
    const char *slots = one_in(random, 4) ? "24" : "28";
    return machine_profile(kind, one_in(random, 3) ? "cala" : "default", slots, &profile);
}

bool machine_reconfigure(struct machine *machine, struct random *random)
{
    struct error error;
    struct arena arena = {0};
    const struct system *running = control_system(machine->control);
    struct network *wanted = vary_network(running->network, random);
    struct reconfiguration job = {*running, .arena = &arena};
    job.system.network = network_align(running->network, wanted, &error);
    CHECK_WORKS(job.system.network);
    job.system.network_digest = network_digest(wanted);
    job.system.profile_document = one_in(random, 3) ? vary_profile(machine->control, random)
                                                    : xstrdup(running->profile_document);
    job.dry_run = one_in(random, 8);
    job.may_move = !one_in(random, 4);
    job.allow_unprotected = one_in(random, 2);

    size_t count = control_status(machine->control).lightpaths;
    uint64_t before = control_sequence(machine->control);
    bool answered = control_reconfigure(machine->control, &job, &error);
    CHECK_THAT(answered || strstr(error.message, "unreserve"), "%s", error.message);
    bool done = answered && job.possible && !job.dry_run;
    CHECK(done == (control_sequence(machine->control) != before));
    CHECK_EQUAL(control_status(machine->control).lightpaths, count);
    machine_verify(machine);

    network_destroy(wanted);
    network_destroy(job.system.network);
    free(job.system.profile_document);
    arena_free(&arena);
    return done;
}
