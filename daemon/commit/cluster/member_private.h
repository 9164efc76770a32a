/* What the parts of a member share. Each file calls only those that are named above it here. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "member.h"
#include "secret.h"

struct member {
    struct member_settings settings;
    struct secret_text token; /* of this process */
    pthread_t thread;
    int wakeup; /* an eventfd, by which the thread calls the loop */
    struct event *woken;

    _Atomic double confirmed_until; /* by clock_seconds, like all times here */
    _Atomic bool wants_snapshot, stopping;

    /* The lock guards all that follows. */
    pthread_mutex_t lock;
    pthread_cond_t changed;

    /* From the loop. */
    uint64_t stored;
    double reported_at;
    struct log_entry submitted, snapshot; /* without records if there is none */
    bool resigning;
    char successor[sizeof((struct head *)0)->successor];

    /* To the loop. */
    STAILQ_HEAD(, news) news;
    uint64_t delivered; /* the last change among them, or before them */
    bool paused;        /* until member_follow */
    struct head head;
    double head_seen_at, answered_at; /* when it was first seen, and when etcd last answered */
    struct error trouble;             /* of the last request, if that failed */
    struct notes notes;
    double notes_due_at;
};

/* ---- mailbox.c: the thread's side of the lock. */

/* Sleeps until `time`, or until the loop has something for the thread. The lock must be held. */
void mailbox_wait(struct member *member, double time);

/* Sends news without an entry. `error` may be NULL. */
void mailbox_tell(struct member *member, enum news_kind kind, const struct error *error);

/* Sends an entry or a snapshot, and takes its records; unless the loop has meanwhile asked for
 * something else than what follows `after`. */
bool mailbox_deliver(struct member *member, enum news_kind kind, uint64_t after,
                     struct log_entry *entry);

void mailbox_show_head(struct member *member, const struct head *head);
void mailbox_show_trouble(struct member *member, const struct error *trouble);

/* Exchanges this member's note for those of all, if that is due. */
void mailbox_exchange_notes(struct member *member);

/* ---- following.c and leading.c */

/* Follows the log until it may take the lead from `head`. Returns false if it is to stop. */
bool following_run(struct member *member, struct head *head);

/* Stands for election, and if that works leads for as long as it can. */
void leading_run(struct member *member, const struct head *head);
