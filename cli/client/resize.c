/* lightpath resize */
#include "client_commands.h"
#include "decide.h"
#include "quantity.h"

int command_resize(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath resize", "ID|NAME GBPS",
        "Changes a lightpath's rate, in place if there is room. Otherwise the new channel is made\n"
        "before the old one is given up: on the same route if it can be. If there is no room for\n"
        "it, the old one stays.",
        2, 2};
    bool allow_move = false;
    const struct option_spec options[] = {
        {"allow-move", NULL, "it may leave a route or a slot that was given", .flag = &allow_move},
        WAIT_OPTION(remote),
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);

    Lightpath__Selector selector;
    Lightpath__Resize resize = LIGHTPATH__RESIZE__INIT;
    resize.lightpath = &selector;
    resize.allow_move = allow_move;
    bool ok = remote_selector(&remote, operands.items[0], &selector) &&
              quantity_parse_rate(operands.items[1], "the rate", &resize.gbps, &remote.error);
    return decide_and_print(&remote, LIGHTPATH__REQUEST__OPERATION_RESIZE, ok ? &resize : NULL);
}
