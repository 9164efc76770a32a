/* The daemon as one copy of a cluster's state. As the leader it has etcd take each commit before
 * the disk does. As a standby it commits what the leader has written, and the control must be given
 * no command. */
#pragma once

#include "committer.h"
#include "member.h"

struct replica;

/* What makes a daemon a member. All of it is borrowed. */
struct enrolment {
    struct ledger *ledger;
    struct membership membership;
    struct contact contact;
    bool compacts;
    bool has_devices;
};

struct replica_settings {
    struct event_base *base;
    struct control *control;
    struct committer *committer;
    struct enrolment enrolment;

    /* Is told what replica_check_lead says: ten times a second, and at each change of role. */
    void (*on_role)(void *context, bool leads);
    void *context;
};

/* It begins as a standby. */
struct replica *replica_create(const struct replica_settings *settings, struct error *error);

/* Undoes the changes that etcd is not known to have. Accepts NULL. */
void replica_destroy(struct replica *replica);

/* Whether this daemon may make changes now, to the state or to devices. For NULL it may. `error`
 * may be NULL. */
bool replica_check_lead(const struct replica *replica, struct error *error);

/* If it leads, it takes no more changes, commits those that it has, and releases the lead to the
 * member `successor`, or for "" to any. */
void replica_resign(struct replica *replica, const char *successor);

/* The same, and it stays a standby for good. */
void replica_retire(struct replica *replica);

/* Whether it has yet to release the lead. Accepts NULL. */
bool replica_is_resigning(const struct replica *replica);

/* Why the daemon must stop, or NULL. Accepts NULL. */
const struct error *replica_expulsion(const struct replica *replica);

const struct enrolment *replica_enrolment(const struct replica *replica);

/* `has_leader` is set only for another member, or while this one takes changes. */
void replica_look(const struct replica *replica, struct member_view *view);
void replica_list(const struct replica *replica, struct notes *notes);
