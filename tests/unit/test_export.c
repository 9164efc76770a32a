/* Export, import and reconfiguring, on the states that random commands lead to. */
#include <stdlib.h>

#include "export.h"
#include "fixtures.h"
#include "random_control.h"

static char *export_of(const struct machine *machine)
{
    char *text = NULL;
    size_t size;
    FILE *out = must(open_memstream(&text, &size));
    export_write(machine->control, out);
    fclose(out);
    return must(text);
}

static void check_same_place(const struct machine *a, struct path x, const struct machine *b,
                             struct path y)
{
    CHECK(!x.first == !y.first);
    if (!x.first || !y.first)
        return;
    const struct channel *p = x.first, *q = y.first;
    CHECK(p->hops == q->hops && p->length_m == q->length_m && p->format == q->format &&
          p->core == q->core && p->first_slot == q->first_slot && p->slots == q->slots);
    for (uint32_t hop = 0; hop < p->hops; hop++)
        CHECK_TEXT(machine_network(a)->links[lp_link_of(p->fibres[hop])].name,
                   machine_network(b)->links[lp_link_of(q->fibres[hop])].name);
    double gsnr_db[] = {qot_quality(engine_qot(control_engine(a->control)), p).gsnr_db,
                        qot_quality(engine_qot(control_engine(b->control)), q).gsnr_db};
    CHECK(gsnr_db[0] == gsnr_db[1]);
}

/* By names, since an import closes the gaps that removed nodes and links have left. */
static void check_same_lightpaths(const struct machine *a, const struct machine *b)
{
    for (const struct lightpath *each = control_next(a->control, 0); each;
         each = control_after(a->control, each)) {
        const struct lightpath *twin =
            control_find(b->control, (struct selector){.id = each->id}, NULL);
        CHECK(twin && twin->state == each->state && twin->created_ms == each->created_ms);
        struct intent intent = each->intent;
        const struct node *nodes = machine_network(a)->nodes;
        intent.demand.source =
            network_find_node(machine_network(b), nodes[intent.demand.source].name, NULL);
        intent.demand.destination =
            network_find_node(machine_network(b), nodes[intent.demand.destination].name, NULL);
        CHECK(fields_same(&intent_table, &intent, &twin->intent));
        check_same_place(a, each->working, b, twin->working);
        check_same_place(a, each->backup, b, twin->backup);
    }
}

static void check_round_trip(const struct machine *machine)
{
    struct error error;
    char *text = export_of(machine);
    struct machine copy = machine_create("reach", NULL);
    CHECK_WORKS(export_restore(copy.control, text, "it", &error));
    char *again = export_of(&copy);
    CHECK_TEXT(again, text);

    struct control_status x = control_status(machine->control), y = control_status(copy.control);
    CHECK(x.lightpaths == y.lightpaths && x.last_id == y.last_id &&
          x.faults->count == y.faults->count && x.reservation_count == y.reservation_count);
    CHECK_EQUAL(engine_counters(control_engine(copy.control)).used_slots,
                engine_counters(control_engine(machine->control)).used_slots);
    check_same_lightpaths(machine, &copy);
    machine_destroy(&copy);
    free(again);
    free(text);
}

TEST(an_import_gives_the_state_that_was_exported)
{
    size_t lightpaths = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct random random = {seed};
        struct machine machine = machine_create(machine_kind(seed), "cala");
        for (int step = 0; step <= 600; step++) {
            if (step % 60 == 0) {
                check_round_trip(&machine);
                lightpaths += control_status(machine.control).lightpaths;
            }
            machine_step(&machine, &random);
            control_forget(machine.control, control_sequence(machine.control));
        }
        machine_destroy(&machine);
    }
    CHECK(lightpaths > 700);
}

TEST(a_damaged_export_is_taken_whole_or_changes_nothing)
{
    struct random random = {5};
    struct machine machine = machine_create("gn", "ksp"), empty = machine_create("reach", NULL);
    for (int step = 0; step < 400; step++)
        machine_step(&machine, &random);
    char *text = export_of(&machine), *untouched = export_of(&empty);
    size_t lists = (size_t)((char *)must(strstr(text, "\"faults\"")) - text);
    unsigned refused = 0;
    for (int trial = 0; trial < 150; trial++) {
        struct error error;
        struct savepoint before = control_save(empty.control);
        char *damaged = xstrdup(text);
        size_t at = lists + random_below(&random, (uint32_t)(strlen(text) - lists));
        damaged[at] = "07\"B,]"[random_below(&random, 7)]; /* or the NUL */
        if (export_restore(empty.control, damaged, "it", &error)) {
            CHECK_EQUAL(control_status(empty.control).lightpaths,
                        control_status(machine.control).lightpaths);
            control_abandon(empty.control, &before);
        } else {
            refused++;
        }
        char *after = export_of(&empty);
        CHECK_TEXT(after, untouched);
        free(after);
        free(damaged);
    }
    CHECK(refused > 120);
    free(untouched);
    free(text);
    machine_destroy(&empty);
    machine_destroy(&machine);
}

/* The witness gets the same commands, but is never asked for a reconfiguration that is refused.
 * With an algorithm that learns, that also shows that no later decision changes. */
TEST(a_refused_reconfiguration_leaves_the_state_equal)
{
    unsigned refused = 0, done = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct random random = {seed}, same = {seed}, changes = {1000 + seed};
        const char *kind = machine_kind(seed), *algorithm = seed % 4 < 2 ? "auto" : "lb";
        struct machine machine = machine_create(kind, algorithm),
                       witness = machine_create(kind, algorithm);
        for (int step = 1; step <= 500; step++) {
            machine_step(&machine, &random);
            machine_step(&witness, &same);
            if (step % 10 != 0)
                continue;
            struct random again = changes;
            bool changed = machine_reconfigure(&machine, &changes);
            CHECK(!changed || machine_reconfigure(&witness, &again));
            done += changed;
            refused += !changed;
            machine_check_same(&machine, &witness);
        }
        machine_destroy(&witness);
        machine_destroy(&machine);
    }
    CHECK_THAT(refused > 80 && done > 80, "%u were refused and %u done", refused, done);
}
