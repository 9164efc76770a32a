#include "join.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "clock.h"
#include "founding.h"
#include "log.h"
#include "profile_file.h"
#include "secret.h"

static const double PATIENCE_S = 10;

enum {
    RETRY_US = 100000
};

struct applicant {
    struct enrolment *enrolment;
    struct control *control;
    struct store *store;   /* NULL if it only looks */
    struct control **copy; /* for what it has seen then */
};

static void take_membership(struct enrolment *enrolment, const struct head *head)
{
    struct membership *membership = &enrolment->membership;
    snprintf(membership->cluster, sizeof membership->cluster, "%s", ledger_name(enrolment->ledger));
    memcpy(membership->id, head->id, sizeof membership->id);
}

static struct control *fetch_copy(const struct applicant *applicant, const struct head *head,
                                  struct error *error)
{
    struct ledger *ledger = applicant->enrolment->ledger;
    struct log_entry snapshot;
    struct control *copy = NULL;
    if (ledger_read_snapshot(ledger, head, &snapshot, error)) {
        struct records records = {snapshot.records.data, snapshot.records.size};
        copy = control_build_copy(applicant->control, records, snapshot.last, error);
        if (!copy)
            error_prefix(error, "the snapshot of cluster %s", ledger_name(ledger));
    }
    free(snapshot.records.data);
    return copy;
}

static bool look(const struct applicant *applicant, struct head *head, struct error *error)
{
    if (!head->snapshot_bytes)
        return true;
    *applicant->copy = fetch_copy(applicant, head, error);
    take_membership(applicant->enrolment, head);
    return *applicant->copy != NULL;
}

static bool refuse(const struct applicant *applicant, const char *reason, struct error *error)
{
    return fail(error, ERROR_CONFLICT,
                "database %s cannot join cluster %s: %s; to join, choose a new --db; to found a "
                "cluster with this database, give a new name with --cluster",
                store_path(applicant->store), ledger_name(applicant->enrolment->ledger), reason);
}

static bool check_same_system(const struct applicant *applicant, const struct system *theirs,
                              struct error *error)
{
    const struct system *ours = control_system(applicant->control);
    struct error cause;
    if (ours->network_digest != theirs->network_digest &&
        !network_same(theirs->network, ours->network, &cause))
        error_prefix(&cause, "its network is %s, and the cluster's is %s", ours->network->name,
                     theirs->network->name);
    else if (!network_same_equipment(theirs->network, ours->network, &cause))
        error_prefix(&cause, "its equipment is not the cluster's");
    else if (!profile_documents_same(theirs->profile_document, ours->profile_document, &cause))
        error_prefix(&cause, "its profile is not the cluster's");
    else
        return true;
    return refuse(applicant, cause.message, error);
}

/* A database in which nothing has ever happened has nothing to lose. */
static bool replace_unused(const struct applicant *applicant, const struct head *head,
                           struct error *error)
{
    if (control_sequence(applicant->control))
        return refuse(applicant, "it has changes of its own, which were not made in that cluster",
                      error);
    struct control *copy = fetch_copy(applicant, head, error);
    take_membership(applicant->enrolment, head);
    if (copy && check_same_system(applicant, control_system(copy), error) &&
        store_replace_state(applicant->store, copy, &applicant->enrolment->membership, error)) {
        control_become(applicant->control, copy);
        return true;
    }
    control_destroy(copy);
    return false;
}

static bool enrol(const struct applicant *applicant, struct head *head, struct error *error)
{
    struct enrolment *enrolment = applicant->enrolment;
    struct log_entry own = {.last = control_sequence(applicant->control)};
    control_write_snapshot(applicant->control, &own.records);
    struct secret_text digest = secret_digest_bytes(own.records.data, own.records.size);
    bool founds = !head->snapshot_bytes;
    bool ok =
        !founds || founding_found(enrolment->ledger, &own, enrolment->contact.name, head, error);
    free(own.records.data);
    if (!ok)
        return false;
    if (founds)
        log_info("founded cluster %s", ledger_name(enrolment->ledger));
    if (!text_same(head->origin, digest.hex) || head->origin_sequence != own.last)
        return replace_unused(applicant, head, error);
    take_membership(enrolment, head);
    return store_write_membership(applicant->store, &enrolment->membership, error);
}

/* Begins anew from the head whenever etcd fails, or another daemon has been quicker. */
static bool persist(bool (*attempt)(const struct applicant *, struct head *, struct error *),
                    const struct applicant *applicant, struct error *error)
{
    struct ledger *ledger = applicant->enrolment->ledger;
    for (double deadline = clock_seconds() + PATIENCE_S;; usleep(RETRY_US)) {
        struct head head;
        if (founding_await_head(ledger, deadline - clock_seconds(), &head, error) &&
            attempt(applicant, &head, error))
            return true;
        if (error->code != ERROR_UNAVAILABLE)
            return false;
        if (clock_seconds() > deadline)
            return fail_in(error, "cannot join cluster %s in %.0f s", ledger_name(ledger),
                           PATIENCE_S);
    }
}

bool join_look(struct enrolment *enrolment, struct control *control, struct control **copy,
               struct error *error)
{
    *copy = NULL;
    return persist(look, &(struct applicant){enrolment, control, .copy = copy}, error);
}

/* A member starts without etcd too, to serve reads. The check is repeated once that answers. */
static bool check_member(const struct applicant *applicant, struct error *error)
{
    const struct enrolment *enrolment = applicant->enrolment;
    struct head head;
    if (!founding_await_head(enrolment->ledger, 0, &head, error))
        return error->code == ERROR_UNAVAILABLE;
    return founding_check_copy(enrolment->ledger, &head, enrolment->membership.id,
                               control_sequence(applicant->control), error) ||
           fail_in(error, "%s", store_path(applicant->store));
}

bool join_enrol(struct enrolment *enrolment, struct control *control, struct store *store,
                struct error *error)
{
    const struct applicant applicant = {enrolment, control, .store = store};
    if (!store_read_membership(store, &enrolment->membership, error))
        return false;
    const struct membership before = enrolment->membership;
    if (text_same(before.cluster, ledger_name(enrolment->ledger)))
        return check_member(&applicant, error);
    if (!persist(enrol, &applicant, error))
        return false;
    if (*before.id)
        log_warning("the database has left cluster %s for %s; stop the members of the old one",
                    before.cluster, enrolment->membership.cluster);
    return true;
}
