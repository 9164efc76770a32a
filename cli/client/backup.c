/* lightpath backup */
#include "client_commands.h"
#include "json_text.h"
#include "remote.h"
#include "store.h"

int command_backup(char **argv)
{
    struct remote remote = {0};
    const char *database = NULL;
    const struct usage usage = {
        "lightpath backup", "FILE",
        "Copies the running daemon's database to the new FILE, as it is at one moment. Run it on\n"
        "the daemon's machine. To restore, start a daemon with --db on a copy of FILE.",
        1, 1};
    const struct option_spec options[] = {
        {"db", "FILE", "copy this database, without asking a daemon for its own",
         .text = &database},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    const Lightpath__Reply *reply =
        database ? NULL : remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL);
    if (reply)
        database = reply->status->database;
    bool ok = database && store_back_up(database, operands.items[0], &remote.error);
    if (ok && remote.json)
        json_text_write(json_pack("{ss ss}", "database", message_text(&remote.arena, database),
                                  "backup", message_text(&remote.arena, operands.items[0])),
                        stdout, true);
    else if (ok)
        printf("copied %s to %s\n", database, operands.items[0]);
    return remote_finish(&remote, ok);
}
