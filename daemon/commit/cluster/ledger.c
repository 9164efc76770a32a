#include "ledger.h"

#include <inttypes.h>
#include <stdlib.h>

#include "text.h"

enum {
    NOTE_LIFE_MS = 24 * 3600 * 1000
};

struct ledger {
    struct etcd *etcd;
    char name[CLUSTER_NAME_BYTES + 1];
};

struct key {
    char text[400];
};

/* Since "0" follows "/", a `rest` like "log0" ends the range of all keys that begin "log/". */
static struct key key_of(const struct ledger *ledger, const char *rest)
{
    struct key key = {""};
    text_append(key.text, sizeof key.text, "/lightpath/%s/%s", ledger->name, rest);
    return key;
}

/* With zeros in front, so that the keys sort by their numbers. */
static struct key numbered_key(const struct ledger *ledger, const char *folder, uint64_t number)
{
    struct key key = key_of(ledger, folder);
    text_append(key.text, sizeof key.text, "/%020" PRIu64, number);
    return key;
}

static struct key part_key(const struct ledger *ledger, const char *folder, uint64_t number,
                           uint64_t index)
{
    struct key key = numbered_key(ledger, folder, number);
    text_append(key.text, sizeof key.text, "/%05" PRIu64, index);
    return key;
}

struct ledger *ledger_create(const struct etcd_settings *settings, const char *cluster,
                             struct error *error)
{
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-";
    size_t length = strlen(cluster);
    if (!length || length > CLUSTER_NAME_BYTES || strspn(cluster, allowed) != length) {
        error_set(
            error, ERROR_USAGE,
            "the name of a cluster has 1 to %d letters, digits, dots, dashes and underscores, "
            "unlike \"%.100s\"",
            CLUSTER_NAME_BYTES, cluster);
        return NULL;
    }
    struct etcd *etcd = etcd_create(settings, error);
    if (!etcd)
        return NULL;
    struct ledger *ledger = xcalloc(1, sizeof *ledger);
    ledger->etcd = etcd;
    memcpy(ledger->name, cluster, length + 1);
    return ledger;
}

void ledger_destroy(struct ledger *ledger)
{
    if (ledger)
        etcd_destroy(ledger->etcd);
    free(ledger);
}

const char *ledger_name(const struct ledger *ledger)
{
    return ledger->name;
}

struct etcd *ledger_etcd(const struct ledger *ledger)
{
    return ledger->etcd;
}

void log_entries_free(struct log_entries *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        free(entries->items[i].records.data);
    free(entries->items);
    *entries = (struct log_entries){0};
}

static json_t *get_one(struct key key)
{
    return etcd_get(key.text, NULL, 1);
}

/* Frees the value. */
static json_t *put_one(struct key key, struct bytes value)
{
    json_t *operation = etcd_put(key.text, value.data, value.size);
    free(value.data);
    return operation;
}

static bool take_head(const struct ledger *ledger, struct etcd_pairs got, struct head *head,
                      struct error *error)
{
    *head = (struct head){0};
    if (!got.count)
        return true;
    if (!head_read(got.items->value, got.items->size, head, error))
        return fail_in(error, "cluster %s in etcd", ledger->name);
    head->revision = got.items->revision;
    return true;
}

bool ledger_read_head(struct ledger *ledger, struct head *head, struct error *error)
{
    struct etcd_result result;
    return etcd_run(ledger->etcd, etcd_always(json_pack("[o]", get_one(key_of(ledger, "head")))),
                    &result, error) &&
           take_head(ledger, result.got[0], head, error);
}

static bool take_entries(const struct ledger *ledger, struct etcd_pairs got, uint64_t after,
                         struct log_entries *entries, struct error *error)
{
    entries->items = xcalloc(got.count + 1, sizeof *entries->items);
    do {
        const struct etcd_pair *pair = &got.items[entries->count];
        struct key key = numbered_key(ledger, "log", after + 1);
        if (!got.count || strcmp(pair->key, key.text) != 0)
            return fail(error, ERROR_MALFORMED, "etcd lacks the key %s", key.text);
        struct log_entry *entry = &entries->items[entries->count++];
        entry->first = after + 1;
        if (!log_entry_read(pair->value, pair->size, entry, error))
            return fail_in(error, "the key %s in etcd", key.text);
        after = entry->last;
    } while (entries->count < got.count);
    return true;
}

bool ledger_read_log(struct ledger *ledger, uint64_t after, uint32_t limit, struct head *head,
                     struct log_entries *entries, struct error *error)
{
    struct key from = numbered_key(ledger, "log", after + 1), to = key_of(ledger, "log0");
    json_t *gets =
        json_pack("[oo]", get_one(key_of(ledger, "head")), etcd_get(from.text, to.text, limit));
    struct etcd_result result;
    if (!etcd_run(ledger->etcd, etcd_always(gets), &result, error) ||
        !take_head(ledger, result.got[0], head, error))
        return false;
    return after < head->log_start || after >= head->sequence ||
           take_entries(ledger, result.got[1], after, entries, error);
}

/* A part that is missing has mostly been trimmed since the head was read. */
static bool read_parts(struct ledger *ledger, const char *folder, uint64_t number, uint64_t count,
                       struct bytes *records, struct error *error)
{
    for (uint64_t index = 0; index < count; index++) {
        struct key key = part_key(ledger, folder, number, index);
        struct etcd_result result;
        if (!etcd_run(ledger->etcd, etcd_always(json_pack("[o]", get_one(key))), &result, error))
            return false;
        if (!result.got[0].count)
            return fail(error, ERROR_UNAVAILABLE, "etcd lacks the key %s", key.text);
        if (!part_read(result.got[0].items->value, result.got[0].items->size, records, error))
            return fail_in(error, "the key %s in etcd", key.text);
    }
    return true;
}

bool ledger_read_earlier_parts(struct ledger *ledger, struct log_entry *entry, struct error *error)
{
    if (!entry->earlier_parts)
        return true;
    struct bytes whole = {0};
    if (!read_parts(ledger, "parts", entry->first, entry->earlier_parts, &whole, error)) {
        free(whole.data);
        return false;
    }
    bytes_put(&whole, entry->records.data, entry->records.size);
    free(entry->records.data);
    entry->records = whole;
    entry->earlier_parts = 0;
    return true;
}

bool ledger_read_snapshot(struct ledger *ledger, const struct head *head,
                          struct log_entry *snapshot, struct error *error)
{
    *snapshot = (struct log_entry){.last = head->snapshot_sequence};
    return read_parts(ledger, "snapshots", snapshot->last, part_count(head->snapshot_bytes),
                      &snapshot->records, error) &&
           (snapshot->records.size == head->snapshot_bytes ||
            fail(error, ERROR_MALFORMED, "the snapshot of cluster %s in etcd is damaged",
                 ledger->name));
}

json_t *ledger_put_entry(const struct ledger *ledger, const struct log_entry *entry)
{
    struct bytes value = {0};
    log_entry_write(entry, &value);
    return json_pack("[o]", put_one(numbered_key(ledger, "log", entry->first), value));
}

static json_t *put_part(struct key key, const struct bytes *records, uint64_t index)
{
    struct bytes value = {0};
    part_write(records, index, &value);
    return json_pack("[o]", put_one(key, value));
}

json_t *ledger_put_earlier_part(const struct ledger *ledger, const struct log_entry *entry,
                                uint64_t index)
{
    return put_part(part_key(ledger, "parts", entry->first, index), &entry->records, index);
}

json_t *ledger_put_snapshot_part(const struct ledger *ledger, const struct log_entry *snapshot,
                                 uint64_t index)
{
    return put_part(part_key(ledger, "snapshots", snapshot->last, index), &snapshot->records,
                    index);
}

static json_t *delete_below(const struct ledger *ledger, const char *folder, uint64_t number)
{
    struct key from = key_of(ledger, folder), to = numbered_key(ledger, folder, number);
    return etcd_delete(from.text, to.text);
}

json_t *ledger_trim(const struct ledger *ledger, const struct head *head)
{
    return json_pack("[ooo]", delete_below(ledger, "snapshots", head->snapshot_sequence),
                     delete_below(ledger, "log", head->log_start + 1),
                     delete_below(ledger, "parts", head->log_start + 1));
}

json_t *ledger_clear(const struct ledger *ledger)
{
    return ledger_trim(ledger,
                       &(struct head){.log_start = INT64_MAX, .snapshot_sequence = INT64_MAX});
}

enum ledger_verdict ledger_write(struct ledger *ledger, struct head *head, json_t *operations,
                                 struct error *error)
{
    struct key key = key_of(ledger, "head");
    struct bytes value = {0};
    head_write(head, &value);
    json_t *then = json_pack("[o]", etcd_put(key.text, value.data, value.size));
    json_array_extend(then, operations);
    struct etcd_result result;
    bool answered =
        etcd_run(ledger->etcd,
                 etcd_if_unchanged(key.text, head->revision, then, json_pack("[o]", get_one(key))),
                 &result, error);
    const struct etcd_pair *found = answered && result.got[0].count ? result.got[0].items : NULL;
    bool was_written =
        found && found->size == value.size && memcmp(found->value, value.data, value.size) == 0;
    free(value.data);
    if (!answered)
        return LEDGER_NO_ANSWER;
    if (!result.succeeded && !was_written) {
        error_set(error, ERROR_UNAVAILABLE, "another member has taken the lead");
        return LEDGER_OVERTAKEN;
    }
    head->revision = was_written ? found->revision : result.revision;
    return LEDGER_WRITTEN;
}

bool ledger_exchange_notes(struct ledger *ledger, const struct note *own, struct notes *all,
                           struct error *error)
{
    struct key folder = key_of(ledger, "members/"), end = key_of(ledger, "members0"), key = folder;
    text_append(key.text, sizeof key.text, "%s", own->contact.name);
    struct bytes value = {0};
    note_write(own, &value);
    json_t *operations =
        json_pack("[oo]", put_one(key, value), etcd_get(folder.text, end.text, MOST_NOTES));
    struct etcd_result result;
    if (!etcd_run(ledger->etcd, etcd_always(operations), &result, error))
        return false;

    json_t *deletions = json_array();
    all->count = 0;
    for (size_t i = 0; i < result.got[1].count && i < MOST_NOTES; i++) {
        const struct etcd_pair *pair = &result.got[1].items[i];
        struct note *note = &all->items[all->count];
        if (!note_read(pair->value, pair->size, note))
            continue;
        if (own->time_ms - note->time_ms > NOTE_LIFE_MS)
            json_array_append_new(deletions, etcd_delete(pair->key, NULL));
        else
            all->count++;
    }
    if (json_array_size(deletions))
        return etcd_run(ledger->etcd, etcd_always(deletions), &result, error);
    json_decref(deletions);
    return true;
}
