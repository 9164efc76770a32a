/* The local search that lowers the best plan: two ejection searches side by side. */
#pragma once

#include "problem.h"

struct search;

/* Starts from the best plan, which must exist. */
struct search *search_create(struct problem *problem);
void search_destroy(struct search *search);

/* Searches until the bound is reached, the time is up, or `patience` moves of each have brought no
 * better plan. It can be called again, also after options have been added. */
void search_run(struct search *search, uint64_t patience);

/* Creates, runs and destroys one. */
void search_once(struct problem *problem, uint64_t patience);
