/* lightpath node */
#include "changes.h"
#include "client_commands.h"
#include "parts.h"

static void put_pool(json_t *fields, const char *key, const char *count)
{
    if (!count)
        return;
    json_object_set_new(fields, key, json_object());
    remote_put(json_object_get(fields, key), "count", count);
}

int command_node(char **argv)
{
    enum {
        DOWN,
        UP,
        ADD,
        REMOVE,
        LIST
    };
    struct remote remote = {0};
    const char *latitude = NULL, *longitude = NULL, *transceivers = NULL, *regenerators = NULL;
    bool drain = false, allow_unprotected = false;
    const struct usage usage = {"lightpath node", "list | down|up|add|remove NAME",
                                "Lists the nodes, takes one with all its links down or up, adds "
                                "one, or removes one with its\n"
                                "links.",
                                1, 2};
    const struct option_spec options[] = {
        {"latitude", "DEGREES", "of a new node", .text = &latitude},
        {"longitude", "DEGREES", "of a new node", .text = &longitude},
        {"transceivers", "N", "of a new node (default: the profile's, or no limit)",
         .text = &transceivers},
        {"regenerators", "N", "likewise", .text = &regenerators},
        {"drain", NULL, "before removing, move the lightpaths that pass it: all or none",
         .flag = &drain},
        {"allow-unprotected", NULL, "drain even if lightpaths lose their backup",
         .flag = &allow_unprotected},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    unsigned action = options_action(&usage, operands.items[0],
                                     (const char *[]){"down", "up", "add", "remove", "list", NULL});
    changes_expect(&operands, action != LIST, action != LIST,
                   action == LIST ? "nothing more" : "a node's NAME");
    if (action == LIST)
        return parts_list_nodes(&remote);
    if (!latitude != !longitude)
        return options_report(
            &(struct error){ERROR_USAGE, .message = "give both --latitude and --longitude"});

    json_t *fields = json_pack("{so* so*}", "location", latitude ? json_object() : NULL, "drain",
                               drain ? json_true() : NULL);
    if (allow_unprotected)
        json_object_set_new(fields, "allow_unprotected", json_true());
    remote_put(fields, action <= UP ? "node" : "name", operands.items[1]);
    remote_put(json_object_get(fields, "location"), "latitude", latitude);
    remote_put(json_object_get(fields, "location"), "longitude", longitude);
    put_pool(fields, "transceivers", transceivers);
    put_pool(fields, "regenerators", regenerators);
    if (action <= UP)
        return changes_set_fault(&remote, fields, action == DOWN);
    return action == ADD
               ? changes_send(&remote, LIGHTPATH__REQUEST__OPERATION_ADD_NODE, fields, "added node")
               : changes_send(&remote, LIGHTPATH__REQUEST__OPERATION_REMOVE_NODE, fields,
                              "removed node");
}
