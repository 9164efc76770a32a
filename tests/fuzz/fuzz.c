#include "fuzz.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "network_file.h"
#include "paths.h"
#include "text.h"

/* libolecf loses a few bytes when it gives up on a damaged directory. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libolecf_directory_entry_\n";
}

static char *folder;

static void remove_folder(void)
{
    char **files = path_list(folder, "");
    for (char **file = files; file && *file; file++)
        unlink(*file);
    path_list_free(files);
    rmdir(folder);
}

char *fuzz_path(const char *name)
{
    if (!folder) {
        const char *base = getenv("TMPDIR");
        folder = must(mkdtemp(xasprintf("%s/lightpath-fuzz.XXXXXX", base ? base : "/tmp")));
        atexit(remove_folder);
    }
    return xasprintf("%s/%s", folder, name);
}

const char *fuzz_file(const uint8_t *bytes, size_t size)
{
    static char *path;
    path = path ? path : fuzz_path("input");
    FILE *out = must(fopen(path, "w"));
    if (fwrite(bytes, 1, size, out) != size || fclose(out) != 0)
        abort();
    return path;
}

const struct network *fuzz_network(void)
{
    static struct network *network;
    struct error error;
    network = network ? network : network_load("germany", &error);
    fuzz_require(network != NULL, &error);
    return network;
}

void fuzz_require(bool condition, const struct error *error)
{
    if (!condition) {
        fprintf(stderr, "must not fail: %s\n", error->message);
        abort();
    }
}

bool fuzz_outcome(bool accepted, const struct error *error)
{
    fuzz_require(accepted ||
                     (*error->message && text_is_utf8(error->message, strlen(error->message))),
                 error);
    return accepted;
}
