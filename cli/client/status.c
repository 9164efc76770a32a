/* lightpath status */
#include <inttypes.h>
#include <math.h>

#include "client_commands.h"
#include "json_text.h"
#include "remote.h"
#include "table.h"

static double occupancy(const Lightpath__Status *status)
{
    return status->total_slots ? (double)status->used_slots / (double)status->total_slots : 0;
}

static void print_json(const Lightpath__Status *status)
{
    json_t *json = message_to_json(&status->base, true);
    json_object_set_new(json, "uptime_s", json_real(round(status->uptime_s * 1000) / 1000));
    json_object_set_new(json, "occupancy", json_real(occupancy(status)));
    json_text_write(json, stdout, true);
}

static void add_names(struct table *table, const char *label, char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        table_add(table, "%s|%s", i ? "" : label, names[i]);
}

static void add_role(struct table *table, const Lightpath__Status *status)
{
    if (status->role == LIGHTPATH__MEMBER__ROLE__LEADER)
        table_add(table, "role|leader of cluster %s, as %s", status->cluster, status->member);
    else
        table_add(table, "role|standby in cluster %s, as %s; %s leads", status->cluster,
                  status->member, *status->leader ? status->leader : "nobody");
    if (*status->etcd_error)
        table_add(table, "trouble|%s", status->etcd_error);
}

static void print_table(const Lightpath__Status *status)
{
    struct table table = {.alignment = "ll"};
    table_add(&table, "daemon|lightpathd %s, up for %.0f s", status->version, status->uptime_s);
    if (status->role)
        add_role(&table, status);
    table_add(&table, "database|%s", status->database);
    if (status->held_wal_bytes)
        table_add(&table,
                  "its log|%.0f MiB, which another program's open read keeps from being emptied",
                  (double)status->held_wal_bytes / (1 << 20));
    table_add(&table, "network|%s: %u nodes, %u links", status->network, status->nodes,
              status->links);
    table_add(&table, "profile|%s: %u core%s of %u slots, QoT by %s", status->profile,
              status->cores, status->cores == 1 ? "" : "s", status->slots, status->qot);
    add_names(&table, "modes", status->modes, status->n_modes);
    add_names(&table, "bands", status->bands, status->n_bands);
    table_add(&table, "algorithm|%s", status->algorithm);
    table_add(&table, "lightpaths|%" PRIu64, status->lightpaths);
    if (status->unprotected)
        table_add(&table, "unprotected|%" PRIu64 " of them ask for a backup, and have none",
                  status->unprotected);
    if (status->devices)
        table_add(&table,
                  "devices|%u of %u connected; lightpaths: %" PRIu64 " pending, %" PRIu64
                  " not installed",
                  status->devices_connected, status->devices, status->pending,
                  status->not_installed);
    table_add(&table, "spectrum|%" PRIu64 " of %" PRIu64 " slots in use (%.1f %%)",
              status->used_slots, status->total_slots, 100 * occupancy(status));
    table_add(&table,
              "since start|%" PRIu64 " accepted, %" PRIu64 " blocked, %" PRIu64
              " torn down, %" PRIu64 " commits",
              status->accepted, status->blocked, status->torn_down, status->commits);
    if (status->max_moves || status->moves)
        table_add(&table, "moves|%" PRIu64 " since start; up to %u for a request", status->moves,
                  status->max_moves);
    if (status->links_down || status->hit || status->failed)
        table_add(&table,
                  "failures|%u links down and %" PRIu64 " lightpaths failed now; %" PRIu64
                  " hit and %" PRIu64 " restored since start",
                  status->links_down, status->failed, status->hit, status->restored);
    if (*status->reload_error)
        table_add(&table, "last reload|%s", status->reload_error);
    table_print(&table, stdout);
}

int command_status(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {"lightpath status", "",
                                "Shows the daemon's network, its load and its counters.", 0, 0};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    options_parse(&usage, options, argv, &(struct words){0});
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL);
    if (reply)
        (remote.json ? print_json : print_table)(reply->status);
    return remote_finish(&remote, reply != NULL);
}
