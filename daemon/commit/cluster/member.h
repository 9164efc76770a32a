/* A daemon's part in a cluster, which a thread of its own plays, so that neither a slow etcd holds
 * up the event loop nor a long decision costs the lead. It follows the log, stands for election,
 * and as the leader writes to the log. It knows nothing of what the records mean.
 *
 * The leader rewrites the head five times a second. A standby that has seen the same head for
 * TAKE_OVER_S replaces it with its own. The leader counts on its lead for the shorter CONFIRMED_S
 * from when it sent a write, so it has stopped before another starts. That no change is lost does
 * not depend on these times, but on the comparison of the head.
 *
 * These functions are for the event loop. */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "ledger.h"

#define CONFIRMED_S 1.1
#define TAKE_OVER_S 1.3

struct member;

struct member_settings {
    struct event_base *base;
    struct ledger *ledger; /* is the thread's until the member is destroyed */
    const char *cluster_id;
    struct contact contact;
    uint64_t sequence; /* of the last change that this daemon has */
    bool wants_past; /* once it has reached the snapshot, it gets that and the log after it again */
    bool compacts;   /* as the leader, it has etcd forget old values */

    /* Is called when there are news after member_next has returned NULL. */
    void (*on_news)(void *context);
    void *context;
};

struct news {
    enum news_kind {
        NEWS_ENTRY,    /* the next in the log */
        NEWS_SNAPSHOT, /* after which the entries go on */
        NEWS_ELECTED,
        NEWS_WRITTEN,  /* what was submitted */
        NEWS_DEPOSED,  /* after which nothing happens until member_follow */
        NEWS_EXPELLED, /* this daemon does not fit the cluster, and must stop */
    } kind;
    struct log_entry entry;

    /* The cause of the last two. After ERROR_IN_DOUBT, a submission may have been written, or may
     * still be. After any other, it has not been and will not be. */
    struct error error;
    STAILQ_ENTRY(news) link;
};

void news_free(struct news *news);

struct member *member_create(const struct member_settings *settings, struct error *error);

/* Waits for a request that is under way. */
void member_destroy(struct member *member);

/* Returns the oldest of the news, or NULL. */
struct news *member_next(struct member *member);

/* Tells the last change that is stored here, and when the daemon last got on with its work. */
void member_report(struct member *member, uint64_t sequence, double alive_at);

/* Drops all submissions, and all news but an expulsion, and goes on as a standby after the change
 * `sequence`. */
void member_follow(struct member *member, uint64_t sequence);

/* Whether no other member can be the leader now. */
bool member_is_confirmed(const struct member *member);

/* Whether the next submission should come with a snapshot. */
bool member_wants_snapshot(const struct member *member);

/* Takes the records of both. Either may have none. `snapshot` is the state after `entry`, or else
 * after the last one that was written. One entry at a time may be under way. */
void member_submit(struct member *member, struct log_entry entry, struct log_entry snapshot);

/* Releases the lead, to `successor`, or for "" to any member. */
void member_resign(struct member *member, const char *successor);

/* The cluster as it was last seen. */
struct member_view {
    struct head head;
    bool has_leader;      /* as far as is known, the one in the head is at work */
    struct error trouble; /* why etcd has not answered for a second; or its code is 0 */
};

void member_look(struct member *member, struct member_view *view);
void member_list(struct member *member, struct notes *notes);
