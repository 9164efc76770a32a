/* What several suites need. */
#pragma once

#include "engine.h"
#include "random.h"
#include "unit.h"

/* The path of `name` in a temporary folder. It lasts until the next call. */
const char *fixture_path(const char *name);

/* Writes a temporary file, and returns its path as fixture_path does. */
const char *fixture_bytes(const char *name, const void *bytes, size_t size);
const char *fixture_file(const char *name, const char *text);

struct network *fixture_network(const char *csv);

/* A small network with ties, parallel and one-way links, unequal fibres and perhaps separate
 * parts. Its fibres have up to `slots` slots and two cores. */
struct network *fixture_random_network(struct random *random, uint32_t slots);

struct profile fixture_profile(const char *name);

/* The installed plugins. */
const struct catalog *fixture_catalog(void);

/* An instance of an installed algorithm. */
struct algorithm *fixture_algorithm(const char *text);

/* Calls `visit` for every route without a loop, by brute force. */
void fixture_each_route(const struct network *network, uint32_t source, uint32_t destination,
                        void (*visit)(const struct lp_route *, void *context), void *context);

void fixtures_free(void);
