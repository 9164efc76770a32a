/* lightpath cluster */
#include <inttypes.h>
#include <unistd.h>

#include "client_commands.h"
#include "clock.h"
#include "log.h"
#include "remote.h"
#include "render.h"

static const double HAND_OVER_S = 10;
static const double INTRODUCTION_S = 1.5; /* until the leader knows of a member that has started */

enum {
    POLL_US = 10000
};

static void print_table(const Lightpath__Cluster *cluster)
{
    printf("cluster %s: term %" PRIu64 ", %" PRIu64 " changes%s\n", cluster->name, cluster->term,
           cluster->sequence, *cluster->leader ? "" : ", no leader at the moment");
    struct table table = {.alignment = "llrlll"};
    table_add(&table, "MEMBER|ROLE|LAG|VERSION|API|HTTP");
    for (size_t i = 0; i < cluster->n_members; i++) {
        const Lightpath__Member *member = cluster->members[i];
        table_add(&table, "%s|%s|%" PRIu64 "|%s|%s|%s", member->name,
                  render_enum(&lightpath__member__role__descriptor, (int)member->role).text,
                  member->lag, member->version, member->api, *member->http ? member->http : "-");
    }
    table_print(&table, stdout);
}

static bool show(struct remote *remote)
{
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_CLUSTER, NULL);
    if (!reply)
        return false;
    if (*reply->cluster->etcd_error)
        log_warning("this may be out of date: %s", reply->cluster->etcd_error);
    if (remote->json)
        json_text_write(message_to_json(&reply->cluster->base, true), stdout, true);
    else
        print_table(reply->cluster);
    return true;
}

/* The term tells the new lead from the old. */
static bool await_leader(struct remote *remote, const char *successor, uint64_t old_term)
{
    for (double deadline = clock_seconds() + HAND_OVER_S; clock_seconds() < deadline;
         usleep(POLL_US)) {
        const Lightpath__Reply *reply =
            remote_call(remote, LIGHTPATH__REQUEST__OPERATION_CLUSTER, NULL);
        if (!reply)
            return false;
        const Lightpath__Cluster *cluster = reply->cluster;
        if (text_same(cluster->leader, successor))
            return true;
        if (*cluster->leader && cluster->term > old_term)
            return fail(&remote->error, ERROR_CONFLICT,
                        "%s did not take the lead in time, so %s has taken it", successor,
                        cluster->leader);
    }
    return fail(&remote->error, ERROR_SYSTEM, "%s has not taken the lead within %.0f s", successor,
                HAND_OVER_S);
}

static bool lists_successor(const Lightpath__Cluster *cluster, const char *name)
{
    for (size_t i = 0; i < cluster->n_members; i++) {
        const Lightpath__Member *member = cluster->members[i];
        if (*name ? text_same(member->name, name) && member->role != LIGHTPATH__MEMBER__ROLE__ABSENT
                  : member->role == LIGHTPATH__MEMBER__ROLE__STANDBY)
            return true;
    }
    return false;
}

/* If it waits in vain, the leader will say what is wrong. */
static bool await_successor(struct remote *remote, const char *name)
{
    for (double deadline = clock_seconds() + INTRODUCTION_S;; usleep(POLL_US)) {
        const Lightpath__Reply *reply =
            remote_call(remote, LIGHTPATH__REQUEST__OPERATION_CLUSTER, NULL);
        if (!reply || lists_successor(reply->cluster, name) || clock_seconds() > deadline)
            return reply != NULL;
    }
}

static bool hand_over(struct remote *remote, const char *member)
{
    if (!await_successor(remote, member))
        return false;
    Lightpath__HandOver request = LIGHTPATH__HAND_OVER__INIT;
    request.member = message_text(&remote->arena, member);
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_HAND_OVER, &request);
    if (!reply)
        return false;
    const char *successor = message_copy_text(&remote->arena, reply->handing_over->member);
    if (!await_leader(remote, successor, reply->handing_over->term))
        return false;
    if (remote->json)
        json_text_write(json_pack("{ss}", "leader", successor), stdout, true);
    else
        printf("%s leads\n", successor);
    return true;
}

int command_cluster(char **argv)
{
    enum {
        SHOW,
        HAND_OVER
    };
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath cluster", "[show|hand-over [MEMBER]]",
        "Shows the members of the cluster, with their roles and how many changes they lag.\n"
        "Or hands the lead to a member, by default the standby that lags least.",
        0, 2};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    const char *action = operands.count ? operands.items[0] : "show";
    if (options_action(&usage, action, (const char *[]){"show", "hand-over", NULL}) == HAND_OVER)
        return remote_finish(&remote,
                             hand_over(&remote, operands.count > 1 ? operands.items[1] : ""));
    if (operands.count > 1)
        return options_report(
            &(struct error){ERROR_USAGE, .message = "a member goes with hand-over"});
    return remote_finish(&remote, show(&remote));
}
