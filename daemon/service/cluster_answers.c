/* The operations on the cluster. */
#include "service_private.h"

#include "clock.h"

enum {
    ABSENT_AFTER_MS = 3000 /* without a new note */
};

static bool is_absent(const struct note *note)
{
    return clock_unix_ms() - note->time_ms > ABSENT_AFTER_MS;
}

static uint64_t changes_behind(const struct member_view *view, uint64_t sequence)
{
    return view->head.sequence > sequence ? view->head.sequence - sequence : 0;
}

void service_describe_role(const struct service *service, struct arena *arena,
                           Lightpath__Status *status)
{
    if (!service->replica)
        return;
    struct member_view view;
    replica_look(service->replica, &view);
    const struct enrolment *enrolment = replica_enrolment(service->replica);
    bool leads = replica_check_lead(service->replica, NULL);
    status->role = leads ? LIGHTPATH__MEMBER__ROLE__LEADER : LIGHTPATH__MEMBER__ROLE__STANDBY;
    status->cluster = (char *)enrolment->membership.cluster;
    status->member = (char *)enrolment->contact.name;
    status->leader = message_copy_text(arena, view.has_leader ? view.head.leader.name : "");
    status->lag = changes_behind(&view, control_sequence(service->control));
    status->etcd_error = message_copy_text(arena, view.trouble.message);
}

static Lightpath__Member *describe_member(struct arena *arena, const struct member_view *view,
                                          const struct note *note)
{
    Lightpath__Member *member = message_create(arena, &lightpath__member__descriptor);
    member->name = message_copy_text(arena, note->contact.name);
    member->api = message_copy_text(arena, note->contact.api);
    member->http = message_copy_text(arena, note->contact.http);
    member->version = message_copy_text(arena, note->version);
    member->sequence = note->sequence;
    member->seen_ms = note->time_ms;
    if (view->has_leader && text_same(note->contact.name, view->head.leader.name)) {
        member->role = LIGHTPATH__MEMBER__ROLE__LEADER;
        member->sequence = view->head.sequence;
    } else if (is_absent(note)) {
        member->role = LIGHTPATH__MEMBER__ROLE__ABSENT;
        member->lag = changes_behind(view, note->sequence);
    } else {
        member->role = LIGHTPATH__MEMBER__ROLE__STANDBY;
        member->lag = note->lag;
    }
    return member;
}

static bool check_clustered(const struct call *call, struct error *error)
{
    return call->service->replica ||
           fail(error, ERROR_INVALID,
                "this daemon runs alone; lightpathd joins a cluster with --etcd and --cluster");
}

bool answer_cluster(struct call *call, struct error *error)
{
    if (!check_clustered(call, error))
        return false;
    const struct replica *replica = call->service->replica;
    const struct enrolment *enrolment = replica_enrolment(replica);
    struct member_view view;
    struct notes notes;
    replica_look(replica, &view);
    replica_list(replica, &notes);

    Lightpath__Cluster *cluster = message_create(call->arena, &lightpath__cluster__descriptor);
    cluster->name = (char *)enrolment->membership.cluster;
    cluster->leader = message_copy_text(call->arena, view.has_leader ? view.head.leader.name : "");
    cluster->term = view.head.term;
    cluster->sequence = view.head.sequence;
    cluster->format = CLUSTER_FORMAT;
    cluster->etcd_error = message_copy_text(call->arena, view.trouble.message);
    cluster->members = message_array(call->arena, notes.count + 1);

    /* Of itself it knows better than its note does, and even without etcd. */
    uint64_t sequence = control_sequence(call->control);
    struct note own = {enrolment->contact, LIGHTPATH_VERSION, sequence,
                       changes_behind(&view, sequence), clock_unix_ms()};
    bool own_is_listed = false;
    for (size_t i = 0; i <= notes.count; i++) {
        int order = i < notes.count ? strcmp(notes.items[i].contact.name, own.contact.name) : 1;
        if (order >= 0 && !own_is_listed)
            cluster->members[cluster->n_members++] = describe_member(call->arena, &view, &own);
        own_is_listed |= order >= 0;
        if (order && i < notes.count)
            cluster->members[cluster->n_members++] =
                describe_member(call->arena, &view, &notes.items[i]);
    }
    return call_reply(call, LIGHTPATH__REPLY__RESULT_CLUSTER, cluster);
}

static const struct note *find_least_behind(const struct notes *notes, const char *own,
                                            struct error *error)
{
    const struct note *best = NULL;
    for (const struct note *note = notes->items; note < notes->items + notes->count; note++) {
        if (!is_absent(note) && !text_same(note->contact.name, own) &&
            (!best || note->lag < best->lag))
            best = note;
    }
    if (!best)
        error_set(error, ERROR_CONFLICT, "there is no standby to hand the lead to");
    return best;
}

static const struct note *find_named(const struct notes *notes, const char *name,
                                     struct error *error)
{
    struct suggestion suggestion = {.typed = name};
    for (const struct note *note = notes->items; note < notes->items + notes->count; note++) {
        suggestion_offer(&suggestion, note->contact.name);
        if (!text_same(note->contact.name, name))
            continue;
        if (!is_absent(note))
            return note;
        error_set(error, ERROR_CONFLICT, "member %s has been absent since %s", name,
                  text_time(note->time_ms).text);
        return NULL;
    }
    error_set(error, ERROR_NOT_FOUND, "there is no member \"%.300s\"%s", name,
              suggestion_phrase(&suggestion));
    return NULL;
}

bool answer_hand_over(struct call *call, struct error *error)
{
    if (!check_clustered(call, error))
        return false;
    struct replica *replica = call->service->replica;
    const char *own = replica_enrolment(replica)->contact.name;
    const char *successor = call->request->hand_over->member;
    struct notes notes;
    if (!text_same(successor, own)) {
        replica_list(replica, &notes);
        const struct note *chosen = *successor ? find_named(&notes, successor, error)
                                               : find_least_behind(&notes, own, error);
        if (!chosen)
            return false;
        successor = chosen->contact.name;
        replica_resign(replica, successor);
    }
    Lightpath__HandingOver *result =
        message_create(call->arena, &lightpath__handing_over__descriptor);
    result->member = message_copy_text(call->arena, successor);
    struct member_view view;
    replica_look(replica, &view);
    result->term = view.head.term;
    return call_reply(call, LIGHTPATH__REPLY__RESULT_HANDING_OVER, result);
}
