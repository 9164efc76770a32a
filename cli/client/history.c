/* lightpath history */
#include <inttypes.h>

#include "client_commands.h"
#include "log.h"
#include "remote.h"
#include "render.h"
#include "table.h"

static void print_history(const Lightpath__History *history, bool json)
{
    struct table table = {.alignment = "llrll"};
    json_t *array = json_array();
    table_add(&table, "TIME|EVENT|ID|NAME|DETAIL");
    for (size_t i = 0; i < history->n_entries; i++) {
        const Lightpath__HistoryEntry *entry = history->entries[i];
        struct enum_name kind = render_enum(&lightpath__event__kind__descriptor, (int)entry->kind);
        struct time_text time = text_time(entry->time_ms);
        json_array_append_new(
            array,
            json_pack("{sI ss ss so? ss? ss}", "sequence", entry->sequence, "time", time.text,
                      "event", kind.text, "id",
                      entry->lightpath_id ? json_integer((json_int_t)entry->lightpath_id) : NULL,
                      "name", *entry->name ? entry->name : NULL, "detail", entry->detail));
        table_add(&table, entry->lightpath_id ? "%s|%s|%" PRIu64 : "%s|%s|%.0" PRIu64 "-",
                  time.text, kind.text, entry->lightpath_id);
        table_add(&table, "%s|%s", *entry->name ? entry->name : "-", entry->detail);
    }
    if (json)
        json_text_write(json_incref(array), stdout, true);
    else if (history->n_entries)
        table_print(&table, stdout);
    else
        log_info("the log has no such changes");
    json_decref(array);
    table_clear(&table);
}

int command_history(char **argv)
{
    struct remote remote = {0};
    const char *limit = NULL;
    const struct usage usage = {
        "lightpath history", "[ID|NAME]",
        "Shows what has happened to a lightpath and why, or the latest changes of all kinds.", 0,
        1};
    const struct option_spec options[] = {
        {"limit", "N", "the latest N (default 100, at most 10000)", .text = &limit},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);

    Lightpath__Selector selector;
    json_t *fields = json_object();
    remote_put(fields, "limit", limit);
    Lightpath__GetHistory *request =
        remote_message(&remote, &lightpath__get_history__descriptor, fields);
    if (!request || (operands.count && !remote_selector(&remote, operands.items[0], &selector)))
        return remote_finish(&remote, false);
    request->lightpath = operands.count ? &selector : NULL;
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_HISTORY, request);
    if (reply)
        print_history(reply->history, remote.json);
    return remote_finish(&remote, reply != NULL);
}
