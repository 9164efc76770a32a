/* The operations on the state as a whole: reconfiguring, export and import. */
#include "service_private.h"

#include <inttypes.h>
#include <stdlib.h>

#include "export.h"
#include "network_file.h"
#include "profile_differences.h"
#include "profile_file.h"

enum {
    MOST_WARNINGS = 100
};

static const struct timeval UPLOAD_PATIENCE = {.tv_sec = 60};

static bool read_network(const Lightpath__Reconfigure *request, const struct system *running,
                         struct system *wanted, struct error *error)
{
    if (!*request->network_document) {
        wanted->network = network_copy(running->network, error);
        return wanted->network != NULL;
    }
    struct network *named = network_parse(request->network_document, "the new network", error);
    if (!named)
        return false;
    wanted->network_digest = network_digest(named);
    wanted->network = network_align(running->network, named, error);
    network_destroy(named);
    return wanted->network != NULL;
}

static bool read_profile(const Lightpath__Reconfigure *request, const struct system *running,
                         struct system *wanted, struct error *error)
{
    const struct profile_overrides overrides = {
        message_text_or_null(request->slots), message_text_or_null(request->cores),
        message_text_or_null(request->qot), message_text_or_null(request->crosstalk)};
    const char *document =
        *request->profile_document ? request->profile_document : running->profile_document;
    struct profile profile;
    if (!profile_parse(document, "the new profile", &overrides, &profile, &wanted->profile_document,
                       error))
        return false;

    /* A new network keeps the running equipment file, unless it has or is given another. */
    char **equipment = &wanted->network->equipment;
    if (*request->equipment_document) {
        free(*equipment);
        *equipment = xstrdup(request->equipment_document);
    }
    if (!*equipment)
        *equipment = xstrdup(running->network->equipment);
    return profile_take_modes(&profile, &wanted->profile_document, *equipment,
                              message_text_or_null(request->transceiver), error);
}

static const char *summarise(struct arena *arena, const struct differences *differences)
{
    char text[1024] = "";
    const struct difference *first = differences->items;
    if (!differences->count)
        return "no difference but in the order of the network's file";
    text_append(text, sizeof text - 32, "%s %s %s%s%s", first->part, first->name, first->change,
                *first->detail ? ": " : "", first->detail);
    if (differences->count > 1)
        text_append(text, sizeof text, ", and %zu more", differences->count - 1);
    return message_copy_text(arena, text);
}

static void describe_differences(struct arena *arena, const struct differences *differences,
                                 Lightpath__Reconfigured *result)
{
    result->differences = message_array(arena, differences->count);
    for (size_t i = 0; i < differences->count; i++) {
        Lightpath__Difference *message = message_create(arena, &lightpath__difference__descriptor);
        message->part = (char *)differences->items[i].part;
        message->name = (char *)differences->items[i].name;
        message->change = (char *)differences->items[i].change;
        message->detail = (char *)differences->items[i].detail;
        result->differences[result->n_differences++] = message;
    }
}

static void describe_broken(struct arena *arena, const struct reconfiguration *job,
                            Lightpath__Reconfigured *result)
{
    result->affected = message_array(arena, job->broken_count);
    for (size_t i = 0; i < job->broken_count; i++) {
        const struct broken_lightpath *broken = &job->broken[i];
        Lightpath__Affected *message = message_create(arena, &lightpath__affected__descriptor);
        message->id = broken->id;
        message->name = message_copy_text(arena, broken->name);
        message->cause = (char *)broken->cause;
        message->moves = job->may_move && !broken->stuck;
        message->unprotected = broken->unprotected;
        result->affected[result->n_affected++] = message;
    }
}

static bool reconfigure(struct call *call, struct reconfiguration *job, struct error *error)
{
    const struct system *running = control_system(call->control);
    struct differences differences = {.arena = call->arena};
    network_differences(running->network, job->system.network, &differences);
    profile_differences(running->profile_document, job->system.profile_document, &differences);
    Lightpath__Reconfigured *result =
        message_create(call->arena, &lightpath__reconfigured__descriptor);
    describe_differences(call->arena, &differences, result);
    job->detail = summarise(call->arena, &differences);
    free(differences.items);

    /* The digest is what lets the daemon start with the same file. */
    bool needed = result->n_differences || job->system.network_digest != running->network_digest;
    if (needed && !control_reconfigure(call->control, job, error))
        return false;
    describe_broken(call->arena, job, result);
    result->possible = !needed || job->possible;
    result->applied = job->possible && !job->dry_run;
    return call_reply(call, LIGHTPATH__REPLY__RESULT_RECONFIGURED, result);
}

bool answer_reconfigure(struct call *call, struct error *error)
{
    const Lightpath__Reconfigure *request = call->request->reconfigure;
    if (request->allow_unprotected && !request->allow_move)
        return fail(error, ERROR_INVALID, "--allow-unprotected goes with --allow-move");
    const struct system *running = control_system(call->control);
    struct reconfiguration job = {
        .system = {.network_digest = running->network_digest, .uuid = running->uuid},
        .dry_run = request->dry_run,
        .may_move = request->allow_move,
        .allow_unprotected = request->allow_unprotected,
        .arena = call->arena,
    };
    bool ok = read_network(request, running, &job.system, error) &&
              read_profile(request, running, &job.system, error) && reconfigure(call, &job, error);
    network_destroy(job.system.network);
    free(job.system.profile_document);
    return ok;
}

bool answer_export(struct call *call, struct error *error)
{
    char *text = NULL;
    size_t size;
    FILE *out = must(open_memstream(&text, &size));
    export_write(call->control, out);
    fclose(out);
    bool fits = size <= (size_t)EXPORT_MAX_MIB << 20;
    Lightpath__Exported *result = message_create(call->arena, &lightpath__exported__descriptor);
    if (fits)
        result->document = arena_copy(call->arena, must(text), size + 1);
    result->lightpaths = control_status(call->control).lightpaths;
    free(text);
    if (!fits)
        return fail(error, ERROR_LIMIT,
                    "the export is larger than the limit of %d MiB; use a backup", EXPORT_MAX_MIB);
    return call_reply(call, LIGHTPATH__REPLY__RESULT_EXPORTED, result);
}

static bool add_part(struct service *service, const Lightpath__Import *part, struct error *error)
{
    struct upload *upload = &service->upload;
    if (!part->upload) {
        service_drop_upload(service);
        upload->number++;
    } else if (part->upload != upload->number || !upload->text.data) {
        return fail(error, ERROR_CONFLICT,
                    "the earlier parts are gone: another import has begun, or a minute has passed");
    }
    size_t size = strlen(part->text);
    if (upload->text.size + size > (size_t)EXPORT_MAX_MIB << 20) {
        service_drop_upload(service);
        return fail(error, ERROR_LIMIT, "the import is larger than the limit of %d MiB",
                    EXPORT_MAX_MIB);
    }
    bytes_put(&upload->text, part->text, size + 1);
    upload->text.size--; /* the NUL stays behind it */
    return true;
}

/* As at a start, these are no reason to refuse: a later release may have corrected a model. */
static void warn_of_poor_lightpaths(struct call *call, Lightpath__Imported *result)
{
    size_t count = 0;
    result->warnings = message_array(call->arena, MOST_WARNINGS + 1);
    for (const struct lightpath *each = control_next(call->control, 0); each;
         each = control_after(call->control, each)) {
        struct error cause;
        if (control_verify(call->control, each, &cause) || ++count > MOST_WARNINGS)
            continue;
        error_prefix(&cause, "lightpath %" PRIu64, each->id);
        result->warnings[result->n_warnings++] = message_copy_text(call->arena, cause.message);
    }
    if (count > MOST_WARNINGS) {
        char more[64] = "";
        text_append(more, sizeof more, "and %zu more such lightpaths", count - MOST_WARNINGS);
        result->warnings[result->n_warnings++] = message_copy_text(call->arena, more);
    }
}

bool answer_import(struct call *call, struct error *error)
{
    const Lightpath__Import *part = call->request->import_state;
    struct upload *upload = &call->service->upload;
    if (!add_part(call->service, part, error))
        return false;
    Lightpath__Imported *result = message_create(call->arena, &lightpath__imported__descriptor);
    if (part->more) {
        evtimer_add(upload->deadline, &UPLOAD_PATIENCE);
        result->upload = upload->number;
        return call_reply(call, LIGHTPATH__REPLY__RESULT_IMPORTED, result);
    }
    bool restored =
        export_restore(call->control, (const char *)upload->text.data, "the document", error);
    service_drop_upload(call->service);
    if (!restored)
        return false;
    result->lightpaths = control_status(call->control).lightpaths;
    warn_of_poor_lightpaths(call, result);
    return call_reply(call, LIGHTPATH__REPLY__RESULT_IMPORTED, result);
}
