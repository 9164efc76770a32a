/* lightpath reload */
#include "client_commands.h"
#include "json_text.h"
#include "log.h"
#include "remote.h"
#include "render.h"

int command_reload(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath reload", "",
        "Has the daemon read its configuration file and its plugins again, as SIGHUP does.\n"
        "Fails, and says what stays as it was, unless all of it was taken.",
        0, 0};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    options_parse(&usage, options, argv, &(struct words){0});
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_RELOAD, NULL);
    if (!reply)
        return remote_finish(&remote, false);

    const Lightpath__Reloaded *result = reply->reloaded;
    for (size_t i = 0; i < result->n_warnings; i++)
        log_warning("%s", result->warnings[i]);
    if (remote.json)
        json_text_write(json_pack("{so}", "warnings",
                                  render_strings_json(result->warnings, result->n_warnings)),
                        stdout, true);
    else
        puts("reloaded");
    return remote_finish(&remote, true);
}
