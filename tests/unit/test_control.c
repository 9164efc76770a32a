/* The state machine under random commands: its records, undoing, and restoration. */
#include <stdlib.h>

#include "fixtures.h"
#include "random_control.h"

static void count_kinds(struct records records, unsigned *kinds)
{
    struct arena arena = {0};
    struct change change;
    struct error error;
    while (records.size) {
        CHECK_WORKS(record_read(&records, &arena, &change, &error));
        kinds[change.kind]++;
    }
    arena_free(&arena);
}

static void take_steps(struct machine *machine, struct random *random)
{
    for (uint32_t steps = 1 + random_below(random, 6); steps; steps--)
        machine_step(machine, random);
}

/* From a copy in other memory, so that no pointer could go unnoticed. */
static void pass_on(const struct machine *from, struct machine *to, unsigned *kinds)
{
    struct error error;
    struct records records = control_records(from->control, control_sequence(to->control));
    uint8_t *copy = xmemdup(records.data, records.size);
    count_kinds(records, kinds);
    CHECK_WORKS(control_apply(to->control, (struct records){copy, records.size}, &error));
    free(copy);
}

TEST(records_build_the_same_state_without_plugins_and_can_be_undone)
{
    unsigned kinds[CHANGE_KINDS] = {0};
    for (uint64_t seed = 0; seed < 30; seed++) {
        struct random random = {seed};
        const char *kind = machine_kind(seed);
        struct machine leader = machine_create(kind, seed % 5 % 3 ? "cala" : "auto");
        struct machine standby = machine_create(kind, NULL);
        struct machine late = machine_create(kind, NULL);
        control_set_max_moves(leader.control, seed / 6 % 2 * 4);
        for (int round = 0; round < 150; round++) {
            struct savepoint before = control_save(leader.control);
            take_steps(&leader, &random);
            if (random_below(&random, 4) == 0)
                control_undo(leader.control, &before);
            pass_on(&leader, &standby, kinds);
            machine_check_same(&leader, &standby);
            control_forget(leader.control, before.sequence); /* as with a commit in flight */
        }
        pass_on(&standby, &late, (unsigned[CHANGE_KINDS]){0}); /* all at once, and second-hand */
        machine_check_same(&leader, &late);

        control_undo(late.control, &(struct savepoint){0});
        struct machine empty = machine_create(kind, NULL);
        machine_check_same(&late, &empty);
        machine_destroy(&empty);
        machine_destroy(&late);
        machine_destroy(&standby);
        machine_destroy(&leader);
    }
    for (enum change_kind kind = 0; kind < CHANGE_KINDS; kind++)
        CHECK_THAT(kinds[kind] >= 10, "%s came only %u times", change_kind_names[kind],
                   kinds[kind]);
}

TEST(damaged_records_are_refused_whole_or_can_be_undone)
{
    unsigned refused = 0, kinds[CHANGE_KINDS] = {0};
    struct random random = {1};
    const char *kind = "modes";
    struct machine leader = machine_create(kind, "ksp");
    struct machine victim = machine_create(kind, NULL), witness = machine_create(kind, NULL);
    for (int round = 0; round < 200; round++) {
        take_steps(&leader, &random);
        struct savepoint before = control_save(victim.control);
        struct records records = control_records(leader.control, before.sequence);
        for (int trial = 0; records.size && trial < 20; trial++) {
            struct error error;
            uint8_t *damaged = xmemdup(records.data, records.size);
            damaged[random_below(&random, (uint32_t)records.size)] =
                (uint8_t)random_below(&random, 12);
            size_t size = trial ? records.size : records.size - 1;
            if (control_apply(victim.control, (struct records){damaged, size}, &error))
                control_undo(victim.control, &before);
            else
                refused++;
            machine_check_same(&victim, &witness);
            free(damaged);
        }
        pass_on(&leader, &victim, kinds);
        pass_on(&leader, &witness, kinds);
    }
    CHECK(refused > 1000);
    machine_destroy(&witness);
    machine_destroy(&victim);
    machine_destroy(&leader);
}

/* Whether its algorithm would place, as a new request, what `lightpath` waits for. */
static bool could_be_placed(struct machine *machine, const struct lightpath *lightpath)
{
    struct intent intent = {.demand = lightpath->intent.demand,
                            .regenerate = lightpath->intent.regenerate};
    struct constraints constraints = {0};
    char *links[16];
    if (lightpath->intent.constraints)
        constraints = *lightpath->intent.constraints;
    if (lightpath->state == LIGHTPATH_ACTIVE) { /* a backup is one that keeps apart from it */
        bool shared[32] = {false};
        size_t count = 0;
        path_mark_shared(lightpath->working, machine_network(machine), shared);
        for (uint32_t link = 0; link < machine_network(machine)->link_count; link++) {
            if (shared[link] && !machine_network(machine)->links[link].removed)
                links[count++] = machine_network(machine)->links[link].name;
        }
        if (constraints.avoid_links.count)
            links[count++] = constraints.avoid_links.items[0];
        constraints.avoid_links = (struct names){links, count};
    }
    intent.constraints = &constraints;
    struct verdict verdict;
    struct error error;
    return control_propose(machine->control, &intent, true, &verdict, &error) && verdict.lightpath;
}

static bool has_dependant(const struct control *control, uint64_t id)
{
    for (const struct lightpath *each = control_next(control, 0); each;
         each = control_next(control, each->id)) {
        if (intent_disjoint_from(&each->intent) == id)
            return true;
    }
    return false;
}

/* Returns how many wait. */
static unsigned check_none_could_be_placed(struct machine *machine, bool with_route_limits)
{
    unsigned waiting = 0;
    for (const struct lightpath *each = control_next(machine->control, 0); each;
         each = control_next(machine->control, each->id)) {
        const struct constraints *constraints = each->intent.constraints;
        bool limited = constraints && (constraints->via.count || constraints->max_km > 0);
        if (!lightpath_is_waiting(each) || (limited && !with_route_limits) ||
            (each->state == LIGHTPATH_FAILED && each->intent.no_restore) ||
            has_dependant(machine->control, each->id))
            continue;
        CHECK_THAT(!could_be_placed(machine, each), "lightpath %u waits in vain",
                   (unsigned)each->id);
        waiting++;
    }
    return waiting;
}

static void settle(struct control *control)
{
    struct error error;
    while (control_has_doubtful(control)) {
        control_wake_doubtful(control);
        while (control_is_restoring(control))
            CHECK_WORKS(control_restore(control, &error));
    }
}

/* Where an algorithm's answer depends only on the room that there is, this holds after each
 * command. Otherwise it holds once the daemon has had a quiet moment. */
TEST(none_is_left_waiting_that_could_be_placed)
{
    static const struct {
        const char *algorithm, *kind;
        bool at_once;
    } cases[] = {
        {"auto", "gn", true},    {"ksp", "gn", true},        {"sp", "reach", true},
        {"cala", "gn", false},   {"auto", "gn-live", false}, {"lb:period=1", "gn-live", false},
        {"ksp", "modes", false}, {"auto", "bands", false},   {"auto", "devices", false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        unsigned waiting = 0;
        for (uint64_t seed = 0; seed < 12; seed++) {
            struct random random = {100 * i + seed};
            struct machine machine = machine_create(cases[i].kind, cases[i].algorithm);
            for (int step = 0; step < 600; step++) {
                machine_step(&machine, &random);
                if (!cases[i].at_once)
                    settle(machine.control);
                waiting += check_none_could_be_placed(&machine, !cases[i].at_once);
                control_forget(machine.control, control_sequence(machine.control));
            }
            machine_destroy(&machine);
        }
        CHECK_THAT(waiting > 2000, "only %u waited with %s", waiting, cases[i].algorithm);
    }
}

static struct channel *segment(uint32_t fibre, uint32_t first_slot, struct channel *next)
{
    struct channel *channel = xcalloc(1, sizeof *channel + sizeof fibre);
    *channel = (struct channel){.next = next, .first_slot = first_slot, .slots = 1, .hops = 1};
    channel->fibres[0] = fibre;
    return channel;
}

TEST(a_path_of_two_segments_is_held_resized_cut_and_restored_as_one)
{
    struct error error;
    struct profile profile = fixture_profile("cala");
    struct network *network = fixture_network("a,b,km\nA,B,100\nB,C,100\nA,C,900\n");
    struct control *control = control_create(
        &(struct control_settings){network, &profile, .keeps_journal = true}, &error);
    CHECK_WORKS(control && control_use_plugins(control, fixture_catalog(), "sp", &error));
    struct lightpath made = {1, .intent = {.demand = {0, 2, .gbps = 10}, .regenerate = true},
                             .working = {segment(0, 5, segment(2, 9, NULL))}};
    struct bytes bytes = {0};
    record_write(&(struct change){CHANGE_CREATED, .after = &made}, &bytes);
    CHECK_WORKS(control_apply(control, (struct records){bytes.data, bytes.size}, &error));
    const struct lightpath *held = control_next(control, 0);
    CHECK(lightpath_same(held, &made));
    CHECK_EQUAL(engine_counters(control_engine(control)).used_slots, 4);
    struct savepoint before = control_save(control);

    CHECK_WORKS(control_resize(control, held, 50, false, &(struct verdict){0}, &error));
    const struct channel *first = held->working.first;
    CHECK(first->first_slot == 5 && first->next->first_slot == 9 && first->next->slots > 1);
    CHECK_WORKS(control_set_faults(control, &(struct fault){FAULT_LINK, "B--C"}, 1, true, &error));
    CHECK_EQUAL(engine_counters(control_engine(control)).used_slots, 0);
    CHECK_WORKS(control_restore(control, &error));
    CHECK(held->working.first->fibres[0] == 4 && !held->working.first->next);
    control_undo(control, &before);
    CHECK(lightpath_same(held, &made));

    free(made.working.first->next);
    free(made.working.first);
    free(bytes.data);
    control_destroy(control);
    network_destroy(network);
}
