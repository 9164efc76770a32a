/* lightpath link */
#include <stdlib.h>

#include "changes.h"
#include "client_commands.h"
#include "demand.h"
#include "render.h"
#include "table.h"
#include "text.h"

enum action {
    DOWN,
    UP,
    ADD,
    REMOVE,
    SET_ASIDE,
    TAKE_BACK,
    LIST,
};

struct band_list {
    char text[256];
};

static struct band_list list_bands(const Lightpath__Fibre *fibre)
{
    struct band_list list = {""};
    for (size_t i = 0; fibre->usable && i < fibre->usable->n_ranges; i++)
        text_append_item(list.text, sizeof list.text, fibre->usable->ranges[i]->band);
    return list;
}

static void print_fibres(const Lightpath__Network *network)
{
    bool bands = false;
    for (size_t i = 0; i < network->n_fibres; i++)
        bands |= *list_bands(network->fibres[i]).text != '\0';
    struct table table = {.alignment = bands ? "lllrrlll" : "lllrrll"};
    table_add(&table, bands ? "LINK|FROM|TO|KM|USED|BANDS|STATE|RISK GROUPS"
                            : "LINK|FROM|TO|KM|USED|STATE|RISK GROUPS");
    for (size_t i = 0; i < network->n_fibres; i++) {
        const Lightpath__Fibre *fibre = network->fibres[i];
        char groups[512] = "";
        for (size_t j = 0; j < fibre->n_risk_groups; j++)
            text_append_item(groups, sizeof groups, fibre->risk_groups[j]);
        table_add(&table, "%s|%s|%s|%.15g|%u of %u", fibre->link, fibre->source, fibre->destination,
                  fibre->km, fibre->used_slots,
                  fibre->cores * (fibre->usable ? fibre->usable->slots : fibre->slots));
        if (bands)
            table_add(&table, "%s", list_bands(fibre).text);
        table_add(&table, "%s|%s", fibre->down ? "DOWN" : "up", groups);
    }
    table_print(&table, stdout);
    for (size_t i = 0; i < network->n_reservations; i++) {
        const Lightpath__Reservation *range = network->reservations[i];
        printf("%sreserved on %s: slots %u to %u", i ? "" : "\n", range->link, range->first_slot,
               range->first_slot + range->slots - 1);
        if (range->core_choice_case)
            printf(" of core %u", range->core);
        printf(*range->note ? " (%s)\n" : "%s\n", range->note);
    }
}

static int list(struct remote *remote)
{
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_NETWORK, NULL);
    if (reply && remote->json)
        json_text_write(message_to_json(&reply->network->base, true), stdout, true);
    else if (reply)
        print_fibres(reply->network);
    return remote_finish(remote, reply != NULL);
}

/* Sets the member `key` to the name of the link that is given by that name, or by its ends. */
static bool put_link(struct remote *remote, const struct words *operands, json_t *fields,
                     const char *key)
{
    if (operands->count == 2) {
        remote_put(fields, key, operands->items[1]);
        return true;
    }
    struct network *network = remote_fetch_network(remote, NULL);
    const char *a = operands->items[1], *b = operands->items[2];
    struct demand ends;
    bool ok = network && demand_find_ends(&ends, network, a, b, &remote->error);
    uint32_t link = ok ? network_link_between(network, ends.source, ends.destination, 0) : NO_INDEX;
    if (ok && link == NO_INDEX)
        ok = fail(&remote->error, ERROR_INVALID, "no link joins %s and %s", a, b);
    else if (ok &&
             network_link_between(network, ends.source, ends.destination, link + 1) != NO_INDEX)
        ok = fail(&remote->error, ERROR_INVALID,
                  "several links join %s and %s; give the name of one, like %s", a, b,
                  network->links[link].name);
    if (ok)
        remote_put(fields, key, network->links[link].name);
    else
        json_decref(fields);
    network_destroy(network);
    return ok;
}

struct link_options {
    const char *name, *slots, *cores, *core, *first_slot, *low_thz, *high_thz, *note;
    struct words groups, bands;
    bool drain, allow_unprotected;
};

static int act(struct remote *remote, enum action action, const struct words *operands,
               const struct link_options *typed)
{
    changes_expect(operands, action == ADD ? 3 : 1, action == ADD ? 3 : 2,
                   action == ADD ? "A B KM" : "a link's name, or its two ends");
    json_t *fields = json_object();
    if (action <= ADD && operands->count > 2) {
        remote_put(fields, "a", operands->items[1]);
        remote_put(fields, "b", operands->items[2]);
    } else if (!put_link(remote, operands, fields, action == REMOVE ? "name" : "link")) {
        return remote_finish(remote, false);
    }
    /* An option that does not go with the action is then named by remote_message. */
    remote_put(fields, "name", action == REMOVE ? NULL : typed->name);
    remote_put(fields, "slots", typed->slots);
    remote_put(fields, "cores", typed->cores);
    remote_put(fields, "core", typed->core);
    remote_put(fields, "first_slot", typed->first_slot);
    remote_put(fields, "low_thz", typed->low_thz);
    remote_put(fields, "high_thz", typed->high_thz);
    remote_put(fields, "note", typed->note);
    remote_put_list(fields, "risk_groups", &typed->groups);
    remote_put_list(fields, "bands", &typed->bands);
    if (typed->drain)
        json_object_set_new(fields, "drain", json_true());
    if (typed->allow_unprotected)
        json_object_set_new(fields, "allow_unprotected", json_true());
    switch (action) {
    case ADD:
        remote_put(fields, "km", operands->items[3]);
        return changes_send(remote, LIGHTPATH__REQUEST__OPERATION_ADD_LINK, fields, "added link");
    case REMOVE:
        return changes_send(remote, LIGHTPATH__REQUEST__OPERATION_REMOVE_LINK, fields,
                            "removed link");
    case SET_ASIDE:
        return changes_send(remote, LIGHTPATH__REQUEST__OPERATION_RESERVE, fields,
                            "reserved spectrum on");
    case TAKE_BACK:
        return changes_send(remote, LIGHTPATH__REQUEST__OPERATION_UNRESERVE, fields,
                            "freed spectrum on");
    default:
        return changes_set_fault(
            remote, operands->count > 2 ? json_pack("{so}", "between", fields) : fields,
            action == DOWN);
    }
}

int command_link(char **argv)
{
    struct remote remote = {0};
    struct link_options typed = {0};
    const struct usage usage = {
        "lightpath link", "ACTION ...",
        "  list                every fibre, with its load and its state\n"
        "  down A B, up A B    cut or repair the links between two nodes\n"
        "  add A B KM          add a link\n"
        "  remove A B          remove one that is not in use, or --drain it\n"
        "  reserve A B         leave --slots from --first-slot to another system, or those\n"
        "                      from --low-thz to --high-thz\n"
        "  unreserve A B       take back those from --first-slot, or between those frequencies\n\n"
        "A link's name will do in place of A B.",
        1, 4};
    const struct option_spec options[] = {
        {"name", "NAME", "of a new link (default A--B)", .text = &typed.name},
        {"srlg", "GROUP", "a risk group of a new link; may be repeated", .list = &typed.groups},
        {"band", "BAND", "a band of a new link; may be repeated (default: all)",
         .list = &typed.bands},
        {"cores", "N", "of a new link (default: the profile's)", .text = &typed.cores},
        {"slots", "N", "of a new link, or how many to reserve", .text = &typed.slots},
        {"first-slot", "N", "of a reservation (default 0)", .text = &typed.first_slot},
        {"low-thz", "THZ", "instead, reserve every slot that the range from here touches",
         .text = &typed.low_thz},
        {"high-thz", "THZ", "and up to here", .text = &typed.high_thz},
        {"core", "N", "of a reservation (default: every core)", .text = &typed.core},
        {"note", "TEXT", "to keep with a reservation", .text = &typed.note},
        {"drain", NULL, "before removing, move its lightpaths elsewhere: all or none",
         .flag = &typed.drain},
        {"allow-unprotected", NULL, "drain even if lightpaths lose their backup",
         .flag = &typed.allow_unprotected},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    enum action action = options_action(
        &usage, operands.items[0],
        (const char *[]){"down", "up", "add", "remove", "reserve", "unreserve", "list", NULL});
    if (action == SET_ASIDE && !typed.slots && !typed.low_thz && !typed.high_thz)
        return options_report(&(struct error){
            ERROR_USAGE,
            .message = "say with --slots how many to reserve, or give --low-thz and --high-thz"});
    if (action != LIST)
        return act(&remote, action, &operands, &typed);
    changes_expect(&operands, 0, 0, "nothing more");
    return list(&remote);
}
