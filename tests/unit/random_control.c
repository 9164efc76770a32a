#include "random_control.h"

#include <stdio.h>
#include <stdlib.h>

#include "fixtures.h"
#include "scenario.h"

enum {
    NODE_NAMES = 8,
    LINK_NAMES = 100,
};

static char *const groups[] = {"duct", "bridge"};

const char *machine_kind(uint64_t number)
{
    static const char *const kinds[] = {"gn", "gn-live", "modes", "grid", "bands", "devices"};
    return kinds[number % COUNT_OF(kinds)];
}

/* A has ports for only half of the links that may come. */
static const struct device_limits *device_limits(void)
{
    static char names[LINK_NAMES][16];
    static struct line_limits lines[LINK_NAMES];
    static const struct node_limits nodes[] = {
        {"A", 9, 2, .high_thz = 200, lines, LINK_NAMES / 2},
        {"B", 9, 2, .once_per_frequency = true, .high_thz = 200, lines, LINK_NAMES},
        {"C", 4, 0, .shares_directions = true, 191.35, 200, lines, LINK_NAMES},
    };
    static const struct device_limits limits = {nodes, COUNT_OF(nodes), .least_width_ghz = 37.5};
    for (uint32_t i = 0; i < LINK_NAMES; i++) {
        snprintf(names[i], sizeof names[i], "link %u", i);
        lines[i] = (struct line_limits){names[i], .cores = i % 4 ? 3 : 1};
    }
    return &limits;
}

struct machine machine_create(const char *kind, const char *algorithm)
{
    struct profile profile;
    bool has_devices = text_same(kind, "devices");
    char *document = machine_profile(has_devices ? "gn" : kind, "default", "28", &profile);
    struct error error;
    struct machine machine = {.first_network = network_create("random", NULL)};
    machine.control = control_create(&(struct control_settings){machine.first_network, &profile, 1,
                                                                .keeps_journal = true, document,
                                                                scenario_read_profile},
                                     &error);
    free(document);
    CHECK_WORKS(machine.control);
    if (has_devices)
        control_use_devices(machine.control, device_limits());
    if (algorithm)
        CHECK_WORKS(control_use_plugins(machine.control, fixture_catalog(), algorithm, &error));
    return machine;
}

void machine_destroy(struct machine *machine)
{
    control_destroy(machine->control);
    network_destroy(machine->first_network);
}

/* One command, and what it has to choose from. */
struct step {
    struct control *control;
    const struct network *network;
    struct random *random;
    struct error error;
};

static bool one_in(struct step *step, uint32_t count)
{
    return random_below(step->random, count) == 0;
}

static const struct profile *profile_of(const struct step *step)
{
    return engine_profile(control_engine(step->control));
}

/* These return NO_INDEX or NULL if they hit none. */
static uint32_t draw_node(struct step *step)
{
    uint32_t node = random_below(step->random, step->network->node_count);
    return network_has_node(step->network, node) ? node : NO_INDEX;
}

static uint32_t draw_link(struct step *step)
{
    uint32_t link = random_below(step->random, step->network->link_count);
    return network_has_link(step->network, link) ? link : NO_INDEX;
}

static const struct lightpath *draw_lightpath(struct step *step)
{
    uint32_t last_id = (uint32_t)control_status(step->control).last_id;
    return control_next(step->control, random_below(step->random, last_id));
}

static void add_node(struct step *step)
{
    char name[] = {(char)('A' + random_below(step->random, NODE_NAMES)), '\0'};
    struct node node = {name, .located = one_in(step, 2)};
    if (one_in(step, 4))
        node.regenerators = (struct optional){true, random_below(step->random, 3)};
    node.latitude = node.located ? 100 * random_unit(step->random) : 0; /* some are refused */
    control_add_node(step->control, &node, &step->error);
}

static void add_link(struct step *step)
{
    struct link link = {.one_way = one_in(step, 10), .risk_groups = (char **)groups};
    link.risk_group_count = one_in(step, 5) ? 1 + random_below(step->random, 2) : 0;
    if (profile_of(step)->band_count && one_in(step, 4))
        link.bands = one_in(step, 2) ? "C" : "L";
    struct section sections[2][2];
    for (int end = 0; end < 2; end++) {
        link.ends[end] = draw_node(step);
        uint32_t length_m = 40000 * (2 + random_below(step->random, 8));
        sections[end][0] = sections[end][1] = (struct section){length_m / 2, span_params_unset()};
        sections[end][1].params.values[SPAN_LOSS_DB_KM] = 0.21;
        link.fibres[end] = (struct fibre){length_m, one_in(step, 6) ? 20 : 0,
                                          .section_count = one_in(step, 3) ? 2 : 0, sections[end]};
    }
    char name[16]; /* not A--B, which a link B--A answers to as well */
    snprintf(name, sizeof name, "link %u", random_below(step->random, LINK_NAMES));
    link.name = name;
    if (step->network->link_count - step->network->vacant_links < 14)
        control_add_link(step->control, &link, &step->error);
}

static void remove_part(struct step *step)
{
    struct removal removal = {.drain = !one_in(step, 4), .allow_unprotected = one_in(step, 2)};
    uint32_t node = draw_node(step), link = draw_link(step);
    if (node != NO_INDEX && one_in(step, 3))
        control_remove_node(step->control, node, &removal, &step->error);
    else if (link != NO_INDEX)
        control_remove_link(step->control, link, &removal, &step->error);
}

static void draw_constraints(struct step *step, struct constraints *constraints,
                             struct selector *partner)
{
    const struct lightpath *other = draw_lightpath(step);
    uint32_t node = draw_node(step), link = draw_link(step);
    if (node != NO_INDEX && one_in(step, 4))
        constraints->via = (struct names){&step->network->nodes[node].name, 1};
    if (link != NO_INDEX && one_in(step, 4))
        constraints->avoid_links = (struct names){&step->network->links[link].name, 1};
    if (other && one_in(step, 3)) {
        partner->id = other->id;
        constraints->disjoint_from = partner;
    }
    constraints->core = one_in(step, 4) ? (struct optional){true, 0} : (struct optional){0};
    constraints->slots = one_in(step, 5) ? 4 : 0;
    constraints->max_km = one_in(step, 4) ? 612.5 : 0;
    constraints->min_margin_db = one_in(step, 6) ? 0.5 : 0;
    constraints->mode = profile_of(step)->has_modes && one_in(step, 3) ? "low" : NULL;
    if (one_in(step, 4)) { /* in the middle of two slots */
        constraints->low_thz = 191.50625;
        constraints->high_thz = constraints->low_thz + 0.0125 * (3 + random_below(step->random, 4));
    }
}

static void set_up(struct step *step)
{
    char name[16];
    snprintf(name, sizeof name, "n%u", random_below(step->random, 1000));
    struct intent intent = {.name = one_in(step, 2) ? name : NULL};
    intent.demand.source = draw_node(step);
    intent.demand.destination = draw_node(step);
    intent.demand.gbps = 50 + 50 * random_below(step->random, 8);
    intent.demand.bidirectional = one_in(step, 3);
    intent.protect = one_in(step, 4);
    intent.no_restore = one_in(step, 8);
    intent.regenerate = one_in(step, 2);
    intent.pinned = one_in(step, 10);
    intent.priority = (int32_t)random_below(step->random, 3) - 1;
    intent.note = one_in(step, 8) ? "für später" : NULL;
    intent.expires_ms = one_in(step, 5) ? 1 + random_below(step->random, 100) : 0;

    struct constraints constraints = {0};
    struct selector partner = {0};
    struct placement placement = {0};
    uint32_t link = draw_link(step);
    if (one_in(step, 4)) {
        draw_constraints(step, &constraints, &partner);
        intent.constraints = &constraints;
    }
    if (link != NO_INDEX && one_in(step, 8)) {
        intent.demand.source = step->network->links[link].ends[0];
        intent.demand.destination = step->network->links[link].ends[1];
        placement.links = (struct names){&step->network->links[link].name, 1};
        if (one_in(step, 2))
            placement.first_slot = (struct optional){true, random_below(step->random, 20)};
        intent.placement = &placement;
    }
    struct verdict verdict;
    if (control_propose(step->control, &intent, false, &verdict, &step->error) &&
        verdict.lightpath && !verdict.existed)
        control_admit(step->control, (int64_t)(random_next(step->random) >> 20));
}

static void tear_down(struct step *step)
{
    const struct lightpath *lightpath = draw_lightpath(step);
    if (lightpath)
        control_teardown(step->control, lightpath);
}

static void resize(struct step *step)
{
    const struct lightpath *lightpath = draw_lightpath(step);
    double gbps = 50 + 50 * random_below(step->random, 10);
    if (lightpath)
        control_resize(step->control, lightpath, gbps, one_in(step, 3), &(struct verdict){0},
                       &step->error);
}

static void edit(struct step *step)
{
    const struct lightpath *lightpath = draw_lightpath(step);
    if (!lightpath)
        return;
    struct intent wanted = lightpath->intent;
    struct constraints constraints = {0};
    struct selector partner = {0};
    wanted.protect ^= one_in(step, 3);
    wanted.no_restore ^= one_in(step, 6);
    wanted.priority += one_in(step, 4);
    if (one_in(step, 4))
        wanted.expires_ms = random_below(step->random, 100);
    if (one_in(step, 2)) {
        draw_constraints(step, &constraints, &partner);
        wanted.constraints = &constraints;
    }
    struct verdict verdict;
    struct error error;
    if (control_edit(step->control, lightpath, &wanted, one_in(step, 2), &verdict, &step->error))
        CHECK_WORKS(control_verify(step->control, lightpath, &error));
}

static void expire(struct step *step)
{
    uint64_t now_ms = random_below(step->random, 40), first = 0;
    control_expire(step->control, now_ms, SIZE_MAX);
    for (const struct lightpath *each = control_next(step->control, 0); each;
         each = control_after(step->control, each)) {
        uint64_t end = each->intent.expires_ms;
        CHECK(!end || end > now_ms);
        if (end && (!first || end < first))
            first = end;
    }
    CHECK_EQUAL(control_next_expiry(step->control), first);
}

static void cut(struct step *step)
{
    struct fault fault = {FAULT_RISK_GROUP, groups[random_below(step->random, 2)]};
    uint32_t node = draw_node(step), link = draw_link(step);
    if (link != NO_INDEX && !one_in(step, 4))
        fault = (struct fault){link % 3 ? FAULT_LINK : FAULT_DARK_LINK,
                               step->network->links[link].name};
    else if (node != NO_INDEX && one_in(step, 2))
        fault = (struct fault){FAULT_NODE, step->network->nodes[node].name};
    control_set_faults(step->control, &fault, 1, true, &step->error);
}

static void repair(struct step *step)
{
    const struct faults *faults = control_status(step->control).faults;
    if (!faults->count)
        return;
    struct fault fault = faults->items[random_below(step->random, (uint32_t)faults->count)];
    char name[NAME_MAX_BYTES + 1];
    snprintf(name, sizeof name, "%s", fault.name);
    fault.name = name;
    control_set_faults(step->control, &fault, 1, false, &step->error);
}

static void defragment(struct step *step)
{
    struct defragmentation job = {.most_moves = 1 + random_below(step->random, 5)};
    control_plan_defragmentation(step->control, &job);
    if (one_in(step, 4))
        return;
    control_defragment(step->control);
    CHECK(job.after <= job.before);
    CHECK_NEAR(engine_fragmentation(control_engine(step->control)), job.after, 1e-12);
}

static void deploy(struct step *step)
{
    const struct lightpath *lightpath = draw_lightpath(step);
    enum deployment deployment = DEPLOYMENT_PENDING + random_below(step->random, 3);
    if (lightpath && lightpath->deployment)
        control_set_deployment(step->control, lightpath, deployment,
                               deployment == DEPLOYMENT_FAILED ? "it refuses" : NULL);
}

static void reserve(struct step *step)
{
    struct control_status status = control_status(step->control);
    if (status.reservation_count && one_in(step, 2)) {
        struct reservation range = *status.reservations[0];
        control_unreserve(step->control, &range, &step->error);
        return;
    }
    struct reservation range = {draw_link(step), .slots = 3, .note = "alien"};
    range.core = one_in(step, 2) ? NO_INDEX : 1;
    range.first_slot = random_below(step->random, 24);
    if (range.link != NO_INDEX)
        control_reserve(step->control, &range, &step->error);
}

void machine_step(struct machine *machine, struct random *random)
{
    static const struct {
        uint32_t weight;
        void (*command)(struct step *);
    } choices[] = {{38, set_up},   {11, tear_down},  {6, edit},    {2, expire},
                   {7, resize},    {6, cut},         {8, repair},  {4, add_node},
                   {11, add_link}, {3, remove_part}, {3, reserve}, {1, defragment}};
    struct step step = {machine->control, machine_network(machine), .random = random};
    size_t choice = 0;
    for (uint32_t drawn = random_below(random, 100); drawn >= choices[choice].weight; choice++)
        drawn -= choices[choice].weight;
    if (one_in(&step, 3))
        deploy(&step);
    uint64_t before = control_sequence(machine->control);
    if (one_in(&step, 100))
        machine_reconfigure(machine, random);
    else
        choices[choice].command(&step);
    CHECK_THAT(step.error.code != ERROR_PLUGIN, "%s", step.error.message);
    CHECK(!step.error.code || control_sequence(machine->control) == before);

    struct error error;
    while (control_is_restoring(machine->control))
        CHECK_WORKS(control_restore(machine->control, &error));
    machine_verify(machine);
}

void machine_verify(struct machine *machine)
{
    struct error error;
    for (const struct lightpath *each = control_next(machine->control, 0); each;
         each = control_after(machine->control, each))
        CHECK_WORKS(control_verify(machine->control, each, &error));
}

/* One may have places at its end that the other lacks, if an addition was undone there. */
static void check_nodes_within(const struct network *a, const struct network *b)
{
    for (uint32_t i = 0; i < a->node_count; i++) {
        const struct node *x = &a->nodes[i];
        if (x->removed)
            continue;
        CHECK(network_find_node(b, x->name, NULL) == i);
        const struct node *y = &b->nodes[i];
        CHECK(x->located == y->located && x->latitude == y->latitude &&
              x->longitude == y->longitude);
    }
}

static void check_same_pools(const struct machine *a, const struct machine *b)
{
    const struct node_pools *x = engine_pools(control_engine(a->control));
    const struct node_pools *y = engine_pools(control_engine(b->control));
    for (uint32_t node = 0; x && y && node < machine_network(a)->node_count; node++) {
        if (!machine_network(a)->nodes[node].removed)
            CHECK(memcmp(&x[node], &y[node], sizeof *x) == 0);
    }
}

static void check_links_within(const struct machine *a, const struct machine *b)
{
    const struct lp_network *x = engine_view(control_engine(a->control));
    const struct lp_network *y = engine_view(control_engine(b->control));
    for (uint32_t link = 0; link < machine_network(a)->link_count; link++) {
        if (machine_network(a)->links[link].removed)
            continue;
        CHECK(network_find_link(machine_network(b), machine_network(a)->links[link].name, NULL) ==
              link);
        CHECK(link_same(&machine_network(a)->links[link], &machine_network(b)->links[link]));
        CHECK(control_status(a->control).down[link] == control_status(b->control).down[link]);
        CHECK(x->cores == y->cores && x->mask_words == y->mask_words);
        size_t words = 2 * x->cores * x->mask_words;
        CHECK(memcmp(&x->free[link * words], &y->free[link * words], words * sizeof *x->free) == 0);
    }
}

static void check_same_noise(const struct machine *machine, struct path a, struct path b)
{
    if (!engine_qot(control_engine(machine->control))->interference)
        return;
    for (const struct channel *x = a.first, *y = b.first; x && y; x = x->next, y = y->next) {
        CHECK(memcmp(x->accumulated, y->accumulated, sizeof x->accumulated) == 0);
        CHECK(memcmp(&x->limit, &y->limit, sizeof x->limit) == 0);
    }
}

void machine_check_same(const struct machine *a, const struct machine *b)
{
    check_nodes_within(machine_network(a), machine_network(b));
    check_nodes_within(machine_network(b), machine_network(a));
    check_links_within(a, b);
    check_links_within(b, a);
    check_same_pools(a, b);

    const struct system *first = control_system(a->control), *second = control_system(b->control);
    CHECK_TEXT(first->profile_document, second->profile_document);
    CHECK_EQUAL(first->network_digest, second->network_digest);

    struct control_status x = control_status(a->control), y = control_status(b->control);
    CHECK_EQUAL(control_sequence(a->control), control_sequence(b->control));
    CHECK(x.lightpaths == y.lightpaths && x.failed == y.failed && x.unprotected == y.unprotected);
    CHECK(x.faults->count == y.faults->count && x.reservation_count == y.reservation_count);
    for (size_t i = 0; i < x.faults->count; i++)
        CHECK(faults_have(y.faults, &x.faults->items[i]));
    for (size_t i = 0; i < x.reservation_count; i++) {
        const struct reservation *p = x.reservations[i], *q = y.reservations[i];
        CHECK(p->link == q->link && p->core == q->core && p->first_slot == q->first_slot &&
              p->slots == q->slots);
        CHECK_TEXT(p->note, q->note);
    }
    for (const struct lightpath *each = control_next(a->control, 0); each;
         each = control_next(a->control, each->id)) {
        const struct lightpath *twin =
            control_find(b->control, (struct selector){each->id, each->intent.name}, NULL);
        CHECK(twin && lightpath_same(each, twin));
        CHECK(each->deployment == twin->deployment &&
              text_same(each->deployment_error, twin->deployment_error));
        check_same_noise(a, each->working, twin->working);
        check_same_noise(a, each->backup, twin->backup);
    }
}
