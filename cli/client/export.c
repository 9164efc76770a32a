/* lightpath export and lightpath import */
#include <inttypes.h>
#include <stdlib.h>

#include "client_commands.h"
#include "export.h"
#include "input.h"
#include "json_text.h"
#include "log.h"
#include "output_file.h"
#include "paths.h"
#include "remote.h"

enum {
    PART_BYTES = 8 << 20
};

static void report(const struct remote *remote, const char *done, const char *path, uint64_t count)
{
    if (remote->json)
        json_text_write(json_pack("{sI}", "lightpaths", (json_int_t)count), stdout, true);
    else
        printf("%s %s, with %" PRIu64 " lightpath%s\n", done, path, count, count == 1 ? "" : "s");
}

static bool check_not_database(const char *path, const char *database, struct error *error)
{
    static const char *const endings[] = {"", "-wal", "-shm", "-journal"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char *file = xasprintf("%s%s", database, endings[i]);
        bool same = path_same_file(path, file);
        free(file);
        if (same)
            return fail(error, ERROR_USAGE,
                        "%s is a file of the daemon's database; writing it would destroy that",
                        path);
    }
    return true;
}

static bool export_to(struct remote *remote, const char *path)
{
    const Lightpath__Reply *reply = remote_call(remote, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL);
    if (!reply || !check_not_database(path, reply->status->database, &remote->error) ||
        !output_file_check(path, NULL, &remote->error))
        return false;
    reply = remote_call(remote, LIGHTPATH__REQUEST__OPERATION_EXPORT_STATE, NULL);
    if (!reply || !output_file_replace(path, reply->exported->document, &remote->error))
        return false;
    if (strcmp(path, "-") != 0)
        report(remote, "wrote", path, reply->exported->lightpaths);
    return true;
}

int command_export(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath export", "[FILE]",
        "Writes the network, the profile, the faults, the reservations and the lightpaths as one\n"
        "JSON document, to FILE or to standard output.",
        0, 1};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    return remote_finish(&remote, export_to(&remote, operands.count ? operands.items[0] : "-"));
}

/* A part ends between two characters. */
static size_t part_size(const char *text)
{
    size_t size = strnlen(text, PART_BYTES);
    while (((unsigned char)text[size] & 0xc0) == 0x80)
        size--;
    return size;
}

static const Lightpath__Imported *send_in_parts(struct remote *remote, const char *text)
{
    Lightpath__Import part = LIGHTPATH__IMPORT__INIT;
    for (;;) {
        size_t size = part_size(text);
        part.text = must(strndup(text, size));
        text += size;
        part.more = *text != '\0';
        const Lightpath__Reply *reply =
            remote_call(remote, LIGHTPATH__REQUEST__OPERATION_IMPORT_STATE, &part);
        free(part.text);
        if (!reply || !part.more)
            return reply ? reply->imported : NULL;
        part.upload = reply->imported->upload;
    }
}

static bool import_from(struct remote *remote, struct input *input)
{
    const char *text = input_all_within(input, EXPORT_MAX_MIB, &remote->error);
    if (!text)
        return false;
    const Lightpath__Imported *result = send_in_parts(remote, text);
    if (!result)
        return fail_in(&remote->error, "%s was not imported", input_name(input));
    for (size_t i = 0; i < result->n_warnings; i++)
        log_warning("%s", result->warnings[i]);
    report(remote, "imported", input_name(input), result->lightpaths);
    return true;
}

int command_import(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {
        "lightpath import", "FILE",
        "Restores an export, with its network and profile, into a daemon that has no lightpaths,\n"
        "faults or reservations: all of it, or nothing. \"-\" is standard input.",
        1, 1};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    struct input *input = input_open(operands.items[0], &remote.error);
    bool ok = input && import_from(&remote, input);
    input_close(input);
    return remote_finish(&remote, ok);
}
