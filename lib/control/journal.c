/* The records of the changes that can still be undone. */
#include "control_private.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    KEPT_BYTES = 1 << 20, /* of an empty journal's memory */
    TOLERATED_HOLES = 1024,
};

static void note_start(struct journal *journal, size_t start)
{
    if (journal->count == journal->capacity)
        RESERVE(journal->starts, journal->capacity, journal->count + 1);
    journal->starts[journal->count++] = start;
}

/* The record comes first, since applying a change frees what it takes away. */
static void record(struct control *control, const struct change *change)
{
    note_start(&control->journal, control->journal.records.size);
    record_write(change, &control->journal.records);
}

static void drop_last_record(struct journal *journal)
{
    journal->records.size = journal->starts[--journal->count];
}

bool journal_add(struct control *control, const struct change *change, struct error *error)
{
    if (control->settings.keeps_journal)
        record(control, change);
    if (state_apply(control, change, error)) {
        control->sequence++;
        return true;
    }
    if (control->settings.keeps_journal)
        drop_last_record(&control->journal);
    return false;
}

const struct lightpath *journal_create(struct control *control, struct lightpath *lightpath)
{
    if (control->settings.devices)
        lightpath_await_devices(lightpath);
    if (control->settings.keeps_journal)
        record(control, &(struct change){CHANGE_CREATED, .after = lightpath});
    const struct lightpath *added = state_add_lightpath(control, lightpath);
    control->sequence++;
    return added;
}

void journal_delete(struct control *control, const struct lightpath *lightpath, const char *detail)
{
    if (control->settings.keeps_journal)
        record(control, &(struct change){CHANGE_DELETED, .detail = detail, .before = lightpath});
    state_remove_lightpath(control, lightpath);
    control->sequence++;
    if (!control->settings.keeps_journal) /* so it is forgotten at once */
        registry_compact(&control->registry, control->sequence);
}

void journal_revise(struct control *control, enum change_kind kind, const struct lightpath *before,
                    const struct lightpath *after, const char *detail)
{
    struct lightpath pending;
    if (control->settings.devices && !lightpath_keeps_signals(before, after)) {
        pending = *after;
        lightpath_await_devices(&pending);
        after = &pending;
    }
    journal_add(control, &(struct change){kind, .detail = detail, .before = before, .after = after},
                NULL);
}

void journal_make_moves(struct control *control, const char *detail)
{
    struct moves *moves = &control->moves;
    for (size_t i = 0; i < moves->count; i++) {
        const struct move *move = &moves->items[i];
        struct lightpath after = *move->lightpath;
        if (move->of_backup)
            after.backup = move->to;
        else
            after.working = move->to;
        journal_revise(control, CHANGE_MOVED, move->lightpath, &after, detail);
    }
    control->counters.moves += moves->count;
    moves->count = 0;
}

void journal_make_room(struct control *control, uint64_t id)
{
    char detail[64];
    snprintf(detail, sizeof detail, "to make room for lightpath %" PRIu64, id);
    journal_make_moves(control, detail);
}

struct savepoint control_save(const struct control *control)
{
    return (struct savepoint){control->sequence, control->counters, control->last_id};
}

struct records control_records(const struct control *control, uint64_t sequence)
{
    const struct journal *journal = &control->journal;
    if (sequence == control->sequence)
        return (struct records){0};
    size_t start = journal->starts[journal->count - (control->sequence - sequence)];
    return (struct records){journal->records.data + start, journal->records.size - start};
}

static void undo_last(struct control *control, struct arena *arena)
{
    struct records last = control_records(control, control->sequence - 1);
    struct change change;
    struct error error;
    if (!record_read(&last, arena, &change, &error))
        abort(); /* it was written here, or has been read before */
    if (change.kind == CHANGE_RECONFIGURED)
        epochs_go_back(control);
    else
        intake_undo(control, &change);
    drop_last_record(&control->journal);
    control->sequence--;
}

void control_undo(struct control *control, const struct savepoint *savepoint)
{
    struct arena arena = {0};
    while (control->sequence > savepoint->sequence) {
        undo_last(control, &arena);
        arena_reset(&arena);
    }
    arena_free(&arena);
    control->counters = savepoint->counters;
    if (control->reshaped_at > control->sequence + 1)
        control->reshaped_at = control->sequence + 1;
}

void control_abandon(struct control *control, const struct savepoint *savepoint)
{
    control_undo(control, savepoint);
    control->last_id = savepoint->last_id;
}

void control_forget(struct control *control, uint64_t sequence)
{
    struct journal *journal = &control->journal;
    struct records kept = control_records(control, sequence);
    size_t count = control->sequence - sequence, dropped = journal->records.size - kept.size;
    for (size_t i = 0; i < count; i++)
        journal->starts[i] = journal->starts[journal->count - count + i] - dropped;
    if (count)
        memmove(journal->records.data, kept.data, kept.size);
    journal->records.size = kept.size;
    journal->count = count;
    if (!count && journal->records.capacity > KEPT_BYTES) {
        free(journal->records.data);
        free(journal->starts);
        *journal = (struct journal){0};
    }

    registry_compact(&control->registry, sequence);
    epochs_forget(control, sequence);
    /* No record names the nodes and links that were removed any more, so their places are free. */
    if (control->reshaped_at && (control->reshaped_at <= sequence || !count)) {
        network_vacate(control->network);
        control->reshaped_at = 0;
    }
}

static bool apply_foreign(struct control *control, const struct change *change, struct error *error)
{
    return change->kind == CHANGE_RECONFIGURED ? epochs_advance(control, change, error)
                                               : intake_apply(control, change, error);
}

bool control_take(struct control *control, const struct change *change, struct error *error)
{
    record(control, change);
    if (!apply_foreign(control, change, error)) {
        drop_last_record(&control->journal);
        return false;
    }
    control->sequence++;
    return true;
}

static bool apply_next(struct control *control, struct records *records, struct arena *arena,
                       struct error *error)
{
    const uint8_t *start = records->data;
    struct change change;
    if (!record_read(records, arena, &change, error) || !apply_foreign(control, &change, error))
        return false;
    note_start(&control->journal, control->journal.records.size);
    bytes_put(&control->journal.records, start, (size_t)(records->data - start));
    control->sequence++;
    return true;
}

bool control_apply(struct control *control, struct records records, struct error *error)
{
    struct savepoint before = control_save(control);
    struct arena arena = {0};
    bool ok = true;
    while (ok && records.size) {
        ok = apply_next(control, &records, &arena, error);
        arena_reset(&arena);
    }
    arena_free(&arena);
    if (!ok)
        control_undo(control, &before);
    /* A copy restores nothing, so nothing else would close the holes in its list. */
    if (control->waiting.size > 2 * control->waiting.count + TOLERATED_HOLES)
        waiting_tidy(&control->waiting);
    return ok;
}

void control_resume(struct control *control, const struct resumption *resumption)
{
    control->sequence = resumption->sequence;
    control->last_id = resumption->last_id;
    control->epoch->system.network_digest = resumption->network_digest;
    control->epoch->system.uuid = resumption->uuid;
}

bool control_check_links_up(const struct control *control, const struct lightpath *lightpath,
                            struct error *error)
{
    return lightpath->state != LIGHTPATH_ACTIVE ||
           (path_find_marked(lightpath->working, control->down) == NO_INDEX &&
            path_find_marked(lightpath->backup, control->down) == NO_INDEX) ||
           fail(error, ERROR_INVALID, "lightpath %" PRIu64 ": it is active on a link that is down",
                lightpath->id);
}

bool control_load(struct control *control, const struct change *change, struct error *error)
{
    const struct lightpath *lightpath = change_lightpath(change);
    if (lightpath && lightpath->id > control->last_id)
        return fail(error, ERROR_INVALID, "lightpath %" PRIu64 ": its id was never given out",
                    lightpath->id);
    return intake_apply(control, change, error) &&
           (!lightpath || control_check_links_up(control, lightpath, error));
}

void control_spend_ids(struct control *control, uint64_t last_id)
{
    if (last_id > control->last_id)
        control->last_id = last_id;
}
