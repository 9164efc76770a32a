/* lightpath srlg */
#include "changes.h"
#include "client_commands.h"
#include "parts.h"

int command_srlg(char **argv)
{
    enum {
        UP,
        DOWN,
        LIST
    };
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath srlg", "list | down|up GROUP",
        "Lists the shared-risk groups, such as ducts, or cuts or repairs all links of one.", 1, 2};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    unsigned action =
        options_action(&usage, operands.items[0], (const char *[]){"up", "down", "list", NULL});
    changes_expect(&operands, action != LIST, action != LIST,
                   action == LIST ? "nothing more" : "a GROUP");
    if (action == LIST)
        return parts_list_risk_groups(&remote);
    json_t *fields = json_object();
    remote_put(fields, "risk_group", operands.items[1]);
    return changes_set_fault(&remote, fields, action == DOWN);
}
