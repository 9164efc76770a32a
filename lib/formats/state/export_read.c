/* An export as a whole. Its members may come in any order. */
#include "export.h"

#include <stdlib.h>

#include "export_entries.h"
#include "json_outline.h"
#include "network_file.h"
#include "profile_file.h"

enum member {
    FORMAT,
    VERSION,
    LAST_ID,
    UUID,
    NETWORK_DIGEST,
    NETWORK,
    PROFILE,
    FAULTS,
    RESERVATIONS,
    LIGHTPATHS,
    MEMBERS,
};

static const char *const member_names[MEMBERS] = {
    "format",  "version", "last_id", "uuid",         "network_digest",
    "network", "profile", "faults",  "reservations", "lightpaths",
};

struct reading {
    struct json_outline outline;
    struct json_span members[MEMBERS];
    struct json_span stranger; /* the key of one that is unknown, or comes twice */
};

static bool is_quoted(struct json_span span, const char *word)
{
    size_t size = strlen(word);
    return (size_t)(span.end - span.start) == size + 2 && span.start[0] == '"' &&
           strncmp(span.start + 1, word, size) == 0 && span.end[-1] == '"';
}

static bool find_members(struct reading *reading, struct error *error)
{
    struct json_outline *outline = &reading->outline;
    struct json_span key, value = {outline->document, strchr(outline->document, '\0')};
    if (!json_outline_begin(outline, value, '{', error))
        return false;
    while (json_outline_next(outline, &key, &value, error)) {
        if (!value.start)
            return true;
        enum member member = 0;
        while (member < MEMBERS && !is_quoted(key, member_names[member]))
            member++;
        if (member == MEMBERS || reading->members[member].start)
            reading->stranger = key;
        else
            reading->members[member] = value;
    }
    return false;
}

static bool refuse(const struct reading *reading, enum member member, const char *expected,
                   struct error *error)
{
    error_set(error, ERROR_INVALID, "%s must be %s", member_names[member], expected);
    return json_outline_blame(&reading->outline, reading->members[member].start, error);
}

static bool read_number(const struct reading *reading, enum member member, uint64_t *number,
                        struct error *error)
{
    json_t *json = json_outline_parse(&reading->outline, reading->members[member], error);
    *number = (uint64_t)json_integer_value(json);
    bool sound = json_is_integer(json) && *number <= CHANGE_HIGHEST_ID;
    json_decref(json);
    return sound || refuse(reading, member, "a whole number up to 2^52", error);
}

/* The version is looked at first, since another may have other members. */
static bool check_members(const struct reading *reading, struct error *error)
{
    const char *file = reading->outline.file;
    uint64_t version = EXPORT_VERSION;
    if (!reading->members[FORMAT].start || !is_quoted(reading->members[FORMAT], EXPORT_FORMAT))
        return fail(error, ERROR_INVALID,
                    "%s is JSON, but not an export: it has no \"format\": \"" EXPORT_FORMAT "\"",
                    file);
    if (reading->members[VERSION].start && !read_number(reading, VERSION, &version, error))
        return false;
    if (version != EXPORT_VERSION)
        return fail(error, ERROR_UNSUPPORTED,
                    "%s is an export of version %llu, and this release reads version %d", file,
                    (unsigned long long)version, EXPORT_VERSION);
    if (reading->stranger.start) {
        size_t size = (size_t)(reading->stranger.end - reading->stranger.start);
        error_set(error, ERROR_INVALID, "the key %.*s is unknown, or comes twice",
                  size < 60 ? (int)size : 60, reading->stranger.start);
        return json_outline_blame(&reading->outline, reading->stranger.start, error);
    }
    for (enum member member = 0; member < MEMBERS; member++) {
        if (!reading->members[member].start)
            return fail(error, ERROR_INVALID, "%s has no \"%s\"", file, member_names[member]);
    }
    return true;
}

/* For the caller to free. */
static char *copy_span(struct json_span span)
{
    return must(strndup(span.start, (size_t)(span.end - span.start)));
}

static bool read_hex(const struct reading *reading, enum member member, size_t digits, char *out,
                     struct error *error)
{
    struct json_span span = reading->members[member];
    if ((size_t)(span.end - span.start) != digits + 2 || span.start[0] != '"' ||
        strspn(span.start + 1, "0123456789abcdef") != digits || span.end[-1] != '"')
        return refuse(reading, member, "hexadecimal digits, as they were exported", error);
    memcpy(out, span.start + 1, digits);
    out[digits] = '\0';
    return true;
}

static bool read_documents(const struct reading *reading, struct system *system,
                           struct error *error)
{
    char *network = copy_span(reading->members[NETWORK]);
    char *profile = copy_span(reading->members[PROFILE]);
    struct profile parsed;
    system->network = network_parse(network, "its network", error);
    bool ok =
        system->network && profile_parse(profile, "its profile", &(struct profile_overrides){0},
                                         &parsed, &system->profile_document, error);
    free(network);
    free(profile);
    if (ok)
        return true;
    network_destroy(system->network);
    system->network = NULL;
    return fail_in(error, "%s", reading->outline.file);
}

static bool read_system(struct reading *reading, struct system *system, struct error *error)
{
    struct uuid_text uuid;
    char digest[17];
    *system = (struct system){0};
    if (!find_members(reading, error) || !check_members(reading, error) ||
        !read_hex(reading, UUID, sizeof uuid.text - 1, uuid.text, error) ||
        !read_hex(reading, NETWORK_DIGEST, sizeof digest - 1, digest, error))
        return false;
    system->network_digest = strtoull(digest, NULL, 16);
    return uuid_parse(uuid.text, &system->uuid) && read_documents(reading, system, error);
}

bool export_read_system(const char *text, const char *file, struct system *system,
                        struct error *error)
{
    return read_system(&(struct reading){.outline = {.file = file, .document = text}}, system,
                       error);
}

bool export_is_one(const char *text)
{
    return text[strspn(text, " \t\r\n")] == '{' && strstr(text, "\"" EXPORT_FORMAT "\"") &&
           strstr(text, "\"format\"");
}

static bool restore_list(struct control *control, const struct reading *reading, enum member member,
                         export_entry_reader *restore_entry, struct error *error)
{
    struct json_outline list = reading->outline;
    struct json_span entry;
    struct arena arena = {0};
    bool ok = json_outline_begin(&list, reading->members[member], '[', error);
    while (ok) {
        ok = json_outline_next(&list, NULL, &entry, error);
        if (!ok || !entry.start)
            break;
        json_t *json = json_outline_parse(&list, entry, error);
        ok = json && (restore_entry(control, json, &arena, error) ||
                      json_outline_blame(&list, entry.start, error));
        json_decref(json);
        arena_reset(&arena);
    }
    arena_free(&arena);
    return ok;
}

static bool check_empty(const struct control *control, struct error *error)
{
    struct control_status now = control_status(control);
    if (!now.lightpaths && !now.faults->count && !now.reservation_count)
        return true;
    return fail(
        error, ERROR_CONFLICT,
        "an import needs an empty daemon, and this one has lightpaths (%zu), faults (%zu) or "
        "reservations (%zu)",
        now.lightpaths, now.faults->count, now.reservation_count);
}

static bool restore_all(struct control *control, const struct reading *reading,
                        const struct system *system, struct error *error)
{
    struct change change = {CHANGE_RECONFIGURED, system->network->name, "imported",
                            .system = system};
    return read_number(reading, LAST_ID, &change.last_id, error) &&
           control_take(control, &change, error) && control_check_default(control, error) &&
           restore_list(control, reading, FAULTS, export_restore_fault, error) &&
           restore_list(control, reading, RESERVATIONS, export_restore_reservation, error) &&
           restore_list(control, reading, LIGHTPATHS, export_restore_lightpath, error);
}

bool export_restore(struct control *control, const char *text, const char *file,
                    struct error *error)
{
    struct reading reading = {.outline = {.file = file, .document = text}};
    struct system system;
    if (!check_empty(control, error) || !read_system(&reading, &system, error))
        return false;
    struct savepoint before = control_save(control);
    bool ok = restore_all(control, &reading, &system, error);
    if (!ok)
        control_abandon(control, &before);
    network_destroy(system.network);
    free(system.profile_document);
    return ok;
}
