/* lightpath show */
#include "client_commands.h"
#include "remote.h"
#include "render.h"

int command_show(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {"lightpath show", "ID|NAME", "Shows one lightpath.", 1, 1};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);

    Lightpath__Selector selector;
    const Lightpath__Reply *reply = NULL;
    if (remote_selector(&remote, operands.items[0], &selector))
        reply = remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_GET, &selector);
    if (reply && remote.json)
        json_text_write(render_lightpath_json(json_object(), reply->lightpath), stdout, true);
    else if (reply)
        render_lightpath(reply->lightpath);
    return remote_finish(&remote, reply != NULL);
}
