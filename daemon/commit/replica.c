#include "replica.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "log.h"

static const struct timeval TICK = {.tv_usec = 100000};
static const struct timeval AFTER_FAILED_COMMIT = {.tv_sec = 1};

/* How long the leader's changes may keep the loop before clients have their turn. */
static const double SLICE_S = 0.004;

struct replica {
    struct replica_settings settings;
    struct member *member;
    enum {
        STANDBY,
        LEADER,
        DRAINING,  /* its last changes are being committed */
        RELEASING, /* the member has been told to resign */
    } stance;
    char successor[sizeof((struct head *)0)->successor];
    bool retired;
    struct event *tick, *next_turn;
    struct error expulsion; /* its code is 0 if there is none */

    /* What has last been said. */
    bool told_of_trouble, told_of_devices;
    uint64_t told_term;
};

static const char *cluster_name(const struct replica *replica)
{
    return replica->settings.enrolment.membership.cluster;
}

void replica_look(const struct replica *replica, struct member_view *view)
{
    member_look(replica->member, view);
    if (replica->stance == LEADER && member_is_confirmed(replica->member))
        view->has_leader = true;
    else if (text_same(view->head.leader.name, replica->settings.enrolment.contact.name))
        view->has_leader = false;
}

void replica_list(const struct replica *replica, struct notes *notes)
{
    member_list(replica->member, notes);
}

static bool explain_refusal(const struct replica *replica, struct error *error)
{
    struct member_view view;
    replica_look(replica, &view);
    const struct contact *leader = &view.head.leader;
    if (view.has_leader && replica->stance == STANDBY)
        return fail(error, ERROR_NOT_LEADER, "this is a standby; cluster %s is led by %s, at %s",
                    cluster_name(replica), leader->name, leader->api);
    const char *cause = "it is choosing a leader";
    if (view.trouble.code)
        cause = view.trouble.message;
    else if (replica->stance == LEADER)
        cause = "etcd has not confirmed the leader in time";
    return fail(error, ERROR_UNAVAILABLE, "cluster %s takes no changes at the moment: %s",
                cluster_name(replica), cause);
}

bool replica_check_lead(const struct replica *replica, struct error *error)
{
    return !replica || (replica->stance == LEADER && member_is_confirmed(replica->member)) ||
           (error && explain_refusal(replica, error));
}

/* ---- As the leader */

/* A daemon that joins learns the network from the snapshot, so that must keep up with it. */
static bool is_reconfiguration(const struct store_transaction *transaction)
{
    for (size_t i = 0; i < transaction->count; i++) {
        if (transaction->changes[i].kind == CHANGE_RECONFIGURED)
            return true;
    }
    return false;
}

static bool replicate(void *context, const struct store_transaction *transaction,
                      struct records records, struct error *error)
{
    struct replica *replica = context;
    if (replica->stance != LEADER && replica->stance != DRAINING)
        return explain_refusal(replica, error);
    struct log_entry entry = {transaction->last_event - transaction->count + 1,
                              transaction->last_event, transaction->last_lightpath,
                              .time_ms = transaction->time_ms};
    bytes_put(&entry.records, records.data, records.size);
    struct log_entry snapshot = {.last = entry.last};
    if (member_wants_snapshot(replica->member) || is_reconfiguration(transaction))
        control_write_snapshot(replica->settings.control, &snapshot.records);
    member_submit(replica->member, entry, snapshot);
    return true;
}

/* Mostly a snapshot goes with a commit. This is for when none comes. */
static void make_up_for_snapshot(struct replica *replica)
{
    const struct control *control = replica->settings.control;
    struct log_entry snapshot = {.last = control_sequence(control)};
    if (replica->stance != LEADER || !member_wants_snapshot(replica->member) ||
        snapshot.last != committer_durable(replica->settings.committer))
        return;
    control_write_snapshot(control, &snapshot.records);
    member_submit(replica->member, (struct log_entry){0}, snapshot);
}

static void release_lead(struct replica *replica)
{
    replica->stance = RELEASING;
    member_resign(replica->member, replica->successor);
}

/* Another member must go on, since this one lacks what etcd has. */
static void on_store_failure(void *context)
{
    struct replica *replica = context;
    if (replica->stance == LEADER || replica->stance == DRAINING)
        release_lead(replica);
}

static void on_idle(void *context)
{
    struct replica *replica = context;
    if (replica->stance == DRAINING)
        release_lead(replica);
}

void replica_resign(struct replica *replica, const char *successor)
{
    if (replica->stance != LEADER)
        return;
    replica->stance = DRAINING;
    snprintf(replica->successor, sizeof replica->successor, "%s", successor);
    committer_request(replica->settings.committer);
    event_active(replica->tick, 0, 0);
}

void replica_retire(struct replica *replica)
{
    replica->retired = true;
    replica_resign(replica, "");
}

bool replica_is_resigning(const struct replica *replica)
{
    return replica && (replica->stance == DRAINING || replica->stance == RELEASING);
}

static void step_up(struct replica *replica)
{
    replica->stance = LEADER;
    *replica->successor = '\0';
    log_info("now the leader of cluster %s", cluster_name(replica));
    if (replica->retired)
        replica_resign(replica, "");
}

static void step_down(struct replica *replica, const struct error *cause)
{
    log_info("no longer the leader of cluster %s: %s", cluster_name(replica), cause->message);
    replica->stance = STANDBY;
    struct error error = *cause;
    error_prefix(&error,
                 cause->code == ERROR_IN_DOUBT
                     ? "the outcome is unknown, since etcd has not confirmed the last changes"
                     : "this daemon has lost the lead, and nothing was changed");
    committer_abandon(replica->settings.committer, &error);
    member_follow(replica->member, committer_durable(replica->settings.committer));
}

/* ---- As a standby */

static struct records records_of(const struct log_entry *entry)
{
    return (struct records){entry->records.data, entry->records.size};
}

static bool take_snapshot(struct replica *replica, const struct log_entry *snapshot,
                          struct error *error)
{
    struct control *control = replica->settings.control;
    uint64_t before = control_sequence(control);
    struct control *copy = control_build_copy(control, records_of(snapshot), snapshot->last, error);
    if (!copy || !committer_replace_state(replica->settings.committer, copy,
                                          &replica->settings.enrolment.membership, error))
        return false;
    log_info("caught up by a snapshot; the history here lacks the events %" PRIu64 " to %" PRIu64,
             before + 1, snapshot->last);
    return true;
}

static bool take_changes(struct replica *replica, const struct news *news, struct error *error)
{
    const struct log_entry *entry = &news->entry;
    if (entry->last <= control_sequence(replica->settings.control)) {
        control_recall_deployments(replica->settings.control, records_of(entry));
        return true;
    }
    if (news->kind == NEWS_SNAPSHOT)
        return take_snapshot(replica, entry, error);
    struct foreign_commit commit = {records_of(entry), entry->first, entry->last, entry->last_id,
                                    entry->time_ms};
    return committer_take(replica->settings.committer, &commit, error);
}

static void follow(struct replica *replica, const struct news *news)
{
    struct error error;
    if (take_changes(replica, news, &error))
        return;
    if (error.code == ERROR_STORAGE) {
        member_follow(replica->member, committer_durable(replica->settings.committer));
        evtimer_add(replica->next_turn, &AFTER_FAILED_COMMIT);
    } else {
        error_prefix(&error, "cannot apply the changes of cluster %s up to %" PRIu64,
                     cluster_name(replica), news->entry.last);
        replica->expulsion = error;
    }
}

/* ---- The news */

static void take_news(struct replica *replica, const struct news *news)
{
    switch (news->kind) {
    case NEWS_ENTRY:
    case NEWS_SNAPSHOT:
        follow(replica, news);
        return;
    case NEWS_WRITTEN:
        committer_replicated(replica->settings.committer);
        return;
    case NEWS_ELECTED:
        step_up(replica);
        break;
    case NEWS_DEPOSED:
        step_down(replica, &news->error);
        break;
    case NEWS_EXPELLED:
        replica->expulsion = news->error;
        break;
    }
    event_active(replica->tick, 0, 0);
}

static void report(struct replica *replica)
{
    const struct committer *committer = replica->settings.committer;
    member_report(replica->member, committer_durable(committer),
                  clock_seconds() - committer_commit_age(committer));
}

static void on_news(void *context)
{
    struct replica *replica = context;
    double deadline = clock_seconds() + SLICE_S;
    for (struct news *news; !replica->expulsion.code &&
                            !evtimer_pending(replica->next_turn, NULL) &&
                            (news = member_next(replica->member));) {
        take_news(replica, news);
        news_free(news);
        if (clock_seconds() > deadline && !evtimer_pending(replica->next_turn, NULL))
            evtimer_add(replica->next_turn, &(struct timeval){0});
    }
    report(replica);
}

static void on_next_turn(evutil_socket_t fd, short what, void *replica)
{
    (void)fd;
    (void)what;
    on_news(replica);
}

static void log_changes_of_view(struct replica *replica)
{
    struct member_view view;
    replica_look(replica, &view);
    if (view.trouble.code && !replica->told_of_trouble)
        log_warning("%s", view.trouble.message);
    else if (!view.trouble.code && replica->told_of_trouble)
        log_info("etcd answers again");
    replica->told_of_trouble = view.trouble.code;

    if (view.has_leader && replica->stance == STANDBY && view.head.term != replica->told_term) {
        log_info("standing by: cluster %s is led by %s", cluster_name(replica),
                 view.head.leader.name);
        replica->told_term = view.head.term;
    }
    const size_t *deployments = control_status(replica->settings.control).deployments;
    if (!replica->settings.enrolment.has_devices && replica->stance == STANDBY &&
        deployments[DEPLOYMENT_INSTALLED] && !replica->told_of_devices) {
        log_warning("the leader configures devices, but this daemon was started without --devices");
        replica->told_of_devices = true;
    }
}

static void on_tick(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct replica *replica = context;
    report(replica);
    log_changes_of_view(replica);
    make_up_for_snapshot(replica);
    replica->settings.on_role(replica->settings.context, replica_check_lead(replica, NULL));
}

struct replica *replica_create(const struct replica_settings *settings, struct error *error)
{
    struct replica *replica = xcalloc(1, sizeof *replica);
    replica->settings = *settings;
    const struct enrolment *enrolment = &replica->settings.enrolment;
    replica->member = member_create(
        &(struct member_settings){
            .base = settings->base,
            .ledger = enrolment->ledger,
            .cluster_id = enrolment->membership.id,
            .contact = enrolment->contact,
            .sequence = control_sequence(settings->control),
            .wants_past = enrolment->has_devices, /* for the deployments, which are not stored */
            .compacts = enrolment->compacts,
            .on_news = on_news,
            .context = replica,
        },
        error);
    if (!replica->member) {
        free(replica);
        return NULL;
    }
    replica->tick = must(event_new(settings->base, -1, EV_PERSIST, on_tick, replica));
    replica->next_turn = must(evtimer_new(settings->base, on_next_turn, replica));
    evtimer_add(replica->tick, &TICK);
    committer_replicate_by(settings->committer,
                           &(struct replicator){replicate, on_store_failure, on_idle, replica});
    return replica;
}

void replica_destroy(struct replica *replica)
{
    if (!replica)
        return;
    replica->stance = STANDBY;
    committer_abandon(replica->settings.committer,
                      &(struct error){ERROR_IN_DOUBT,
                                      .message = "the outcome is unknown: lightpathd is stopping"});
    member_destroy(replica->member);
    event_free(replica->tick);
    event_free(replica->next_turn);
    free(replica);
}

const struct error *replica_expulsion(const struct replica *replica)
{
    return replica && replica->expulsion.code ? &replica->expulsion : NULL;
}

const struct enrolment *replica_enrolment(const struct replica *replica)
{
    return &replica->settings.enrolment;
}
