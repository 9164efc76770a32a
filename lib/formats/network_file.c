#include "network_file.h"

#include <stdlib.h>
#include <string.h>

#include "builtin.h"
#include "network_readers.h"
#include "paths.h"
#include "text.h"

static bool read_any(struct input *input, struct network *network, struct error *error)
{
    const char *start = input_peek(input, error);
    if (!start)
        return false;
    start += strspn(start, " \t\n");
    if (!(*start == '{' ? network_read_native : network_read_csv)(input, network, error))
        return false;
    return network->link_count || fail(error, ERROR_INVALID, "%s has no links", input_name(input));
}

struct network *network_load(const char *name, struct error *error)
{
    char *path = builtin_resolve("network", name, error);
    struct input *input = path ? input_open(path, error) : NULL;
    free(path);
    if (!input)
        return NULL;
    char *stem = path_stem(input_name(input)), title[NAME_MAX_BYTES + 1] = "";
    text_append(title, sizeof title, "%s", stem);
    free(stem);
    struct network *network = network_create(title, NULL);
    if (!read_any(input, network, error)) {
        network_destroy(network);
        network = NULL;
    }
    input_close(input);
    return network;
}
