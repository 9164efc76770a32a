/* What a cluster keeps in etcd, and the form of each value. docs/guides/cluster.md specifies it.
 * Nothing that is read is trusted. */
#pragma once

#include "bytes.h"
#include "error.h"

enum {
    CLUSTER_FORMAT = 1,
    CLUSTER_NAME_BYTES = 64,
    PART_BYTES = 256 << 10, /* of records in one value, before they are compressed */
};

/* Where clients find a member. */
struct contact {
    char name[256];
    char api[320];  /* a socket's path, or tcp:// or tls:// and HOST:PORT */
    char http[320]; /* a URL without a path; or empty */
};

/* The one key that every write of a leader compares and replaces. So a leader that has been
 * replaced can write nothing. */
struct head {
    char id[65];     /* tells apart clusters that have had the same name */
    char origin[65]; /* the digest of the snapshot that founded it */
    uint64_t origin_sequence;

    uint64_t term;   /* counts the elections */
    uint64_t writes; /* counts the writes, so that no two heads are alike */
    char holder[65]; /* the token of the process that wrote it */
    struct contact leader;
    bool released;       /* the leader has stopped */
    char successor[256]; /* and would have this member follow it; or empty */

    uint64_t sequence;  /* of the last change */
    uint64_t log_start; /* the log has the changes after this one */
    uint64_t log_bytes; /* its weight since the snapshot */
    uint64_t snapshot_sequence;
    uint64_t snapshot_bytes; /* 0 while the cluster is being founded */
    bool snapshot_due;       /* one has been begun, which a new leader must make up for */

    int64_t revision; /* is etcd's, and not stored; 0 if there is no head */
};

/* The records of the changes `first` to `last`, which are one commit. A snapshot has the same form,
 * with `last` alone. */
struct log_entry {
    uint64_t first, last;
    uint64_t last_id; /* that has been given to a lightpath */
    int64_t time_ms;
    uint64_t term;
    uint64_t earlier_parts; /* whose records come before these, and are not yet among them */
    struct bytes records;
};

/* What a member says of itself. */
struct note {
    struct contact contact;
    char version[32];
    uint64_t sequence, lag;
    int64_t time_ms;
};

void head_write(const struct head *head, struct bytes *out);
bool head_read(const uint8_t *value, size_t size, struct head *head, struct error *error);

void note_write(const struct note *note, struct bytes *out);
bool note_read(const uint8_t *value, size_t size, struct note *note);

static inline uint64_t part_count(uint64_t bytes)
{
    return (bytes + PART_BYTES - 1) / PART_BYTES;
}

void part_write(const struct bytes *records, uint64_t index, struct bytes *out);

/* Appends to `records`. */
bool part_read(const uint8_t *value, size_t size, struct bytes *records, struct error *error);

/* The value has the last part of the records. The key has `first`. */
void log_entry_write(const struct log_entry *entry, struct bytes *out);
bool log_entry_read(const uint8_t *value, size_t size, struct log_entry *entry,
                    struct error *error);
