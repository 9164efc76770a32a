/* lightpath srlg */
#include "changes.h"
#include "client_commands.h"

int command_srlg(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {"lightpath srlg", "down|up GROUP",
                                "Cuts or repairs all links of a shared-risk group, such as a duct.",
                                2, 2};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    bool down = options_action(&usage, operands.items[0], (const char *[]){"up", "down", NULL});
    json_t *fields = json_object();
    remote_put(fields, "risk_group", operands.items[1]);
    return changes_set_fault(&remote, fields, down);
}
