#include "saved_state.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "export.h"
#include "input.h"
#include "network_file.h"
#include "store.h"

static bool is_database(const char *path)
{
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic];
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool found =
        fread(start, sizeof start, 1, file) == 1 && memcmp(start, magic, sizeof magic) == 0;
    fclose(file);
    return found;
}

/* It looks at bytes, since reading the file as text would log its notices a second time. The NULs
 * of UTF-16 are left out. */
static bool is_export(const char *path)
{
    char start[64 << 10];
    size_t size = 0;
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    for (int byte; size + 1 < sizeof start && (byte = getc(file)) != EOF;) {
        if (byte > 0 && byte < 0x80)
            start[size++] = (char)byte;
    }
    fclose(file);
    start[size] = '\0';
    return export_is_one(start);
}

bool saved_state_is_one(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           (is_database(path) || is_export(path));
}

static bool read_database(const char *path, struct system *system, struct error *error)
{
    struct store *store = store_open(path, STORE_INSPECT, error);
    bool read = store && store_read_system(store, system, error);
    store_close(store);
    if (!read)
        return false;
    if (!system->network)
        return fail(error, ERROR_INVALID, "the database %s has no network yet", path);
    char *document = network_to_document(system->network);
    network_destroy(system->network);
    system->network = network_parse(document, path, error);
    free(document);
    if (!system->network)
        free(system->profile_document);
    return system->network != NULL;
}

bool saved_state_read(const char *path, struct system *system, struct error *error)
{
    if (is_database(path))
        return read_database(path, system, error);
    struct input *input = input_open(path, error);
    const char *text = input ? input_all_within(input, EXPORT_MAX_MIB, error) : NULL;
    bool read = text && export_read_system(text, path, system, error);
    input_close(input);
    return read;
}
