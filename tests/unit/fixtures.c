#include "fixtures.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "loader.h"
#include "network_file.h"
#include "paths.h"
#include "profile_file.h"

enum {
    MOST_NODES = 8
};

static char *folder;
static struct catalog *catalog;

const char *fixture_path(const char *name)
{
    static char path[PATH_MAX];
    if (!folder) {
        const char *base = getenv("TMPDIR");
        folder = must(mkdtemp(xasprintf("%s/lightpath-unit-XXXXXX", base ? base : P_tmpdir)));
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

const char *fixture_bytes(const char *name, const void *bytes, size_t size)
{
    const char *path = fixture_path(name);
    FILE *file = must(fopen(path, "w"));
    fwrite(bytes, 1, size, file);
    CHECK(fclose(file) == 0);
    return path;
}

const char *fixture_file(const char *name, const char *text)
{
    return fixture_bytes(name, text, strlen(text));
}

struct network *fixture_network(const char *csv)
{
    struct error error;
    struct network *network = network_load(fixture_file("network.csv", csv), &error);
    CHECK_WORKS(network);
    return network;
}

static struct fibre random_fibre(struct random *random, uint32_t slots)
{
    return (struct fibre){150000 * (1 + random_below(random, 6)),
                          slots - (random_below(random, 4) ? 0 : random_below(random, slots / 2)),
                          .cores = 1 + (random_below(random, 4) != 0)};
}

struct network *fixture_random_network(struct random *random, uint32_t slots)
{
    struct error error;
    struct network *network = network_create("random", NULL);
    uint32_t nodes = 3 + random_below(random, MOST_NODES - 2);
    CHECK(nodes >= 3);
    for (uint32_t node = 0; node < nodes; node++)
        CHECK_WORKS(network_add_node(network, (char[]){(char)('A' + node), '\0'}, &error));
    for (uint32_t links = nodes + random_below(random, nodes + 1); links; links--) {
        struct link link = {.ends[0] = random_below(random, nodes)};
        link.ends[1] = (link.ends[0] + 1 + random_below(random, nodes - 1)) % nodes;
        link.one_way = random_below(random, 10) == 0;
        link.fibres[0] = random_fibre(random, slots);
        link.fibres[1] = random_below(random, 5) ? link.fibres[0] : random_fibre(random, slots);
        CHECK_WORKS(network_add_link(network, &link, &error) != NO_INDEX);
    }
    return network;
}

struct profile fixture_profile(const char *name)
{
    struct error error;
    struct profile profile;
    CHECK_WORKS(profile_load(name, &(struct profile_overrides){0}, &profile, NULL, &error));
    return profile;
}

const struct catalog *fixture_catalog(void)
{
    struct error error;
    if (!catalog)
        catalog = catalog_load(NULL, 0, false, &error);
    CHECK_WORKS(catalog);
    return catalog;
}

struct algorithm *fixture_algorithm(const char *text)
{
    struct error error;
    struct algorithm *algorithm = algorithm_create(fixture_catalog(), text, &error);
    CHECK_WORKS(algorithm);
    return algorithm;
}

void fixture_each_route(const struct network *network, uint32_t source, uint32_t destination,
                        void (*visit)(const struct lp_route *, void *context), void *context)
{
    CHECK(network->node_count <= MOST_NODES);
    uint32_t fibres[MOST_NODES + 1] = {0}, nodes[MOST_NODES + 1] = {source};
    for (int depth = 0; depth >= 0;) {
        uint32_t fibre = fibres[depth];
        if (fibre == 2 * network->link_count) {
            if (--depth >= 0)
                fibres[depth]++;
            continue;
        }
        const uint32_t *ends = network->links[fibre / 2].ends;
        uint32_t to = ends[1 - fibre % 2];
        bool open = ends[fibre % 2] == nodes[depth] && network_has_fibre(network, fibre);
        for (int i = 0; i <= depth; i++)
            open &= nodes[i] != to;
        if (open && to == destination)
            visit(&(struct lp_route){fibres, (uint32_t)depth + 1}, context);
        if (open && to != destination) {
            nodes[++depth] = to;
            fibres[depth] = 0;
        } else {
            fibres[depth]++;
        }
    }
}

void fixtures_free(void)
{
    catalog_destroy(catalog);
    char **files = folder ? path_list(folder, "") : NULL;
    for (char **file = files; file && *file; file++)
        unlink(*file);
    if (folder)
        rmdir(folder);
    path_list_free(files);
    free(folder);
}
