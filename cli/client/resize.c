/* lightpath resize */
#include "client_commands.h"
#include "number.h"
#include "remote.h"

int command_resize(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath resize", "ID|NAME GBPS",
        "Changes a lightpath's rate. The new channel is made before the old one is given up;\n"
        "if there is no room for it, the old one stays.",
        2, 2};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);

    Lightpath__Selector selector;
    Lightpath__Resize resize = LIGHTPATH__RESIZE__INIT;
    resize.lightpath = &selector;
    bool ok = remote_selector(&remote, operands.items[0], &selector) &&
              number_parse(operands.items[1], "the rate", &resize.gbps, &remote.error);
    return remote_decide(&remote, LIGHTPATH__REQUEST__OPERATION_RESIZE, ok ? &resize : NULL);
}
