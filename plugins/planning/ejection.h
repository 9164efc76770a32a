/* A local search that lowers the best plan, over each demand's options. */
#pragma once

#include "problem.h"

struct ejection;

/* Starts from the best plan, which must exist. */
struct ejection *ejection_create(struct problem *problem);

/* Searches until the bound is reached, the time is up, or `patience` moves have brought no better
 * plan. It can be called again, also after options have been added. */
void ejection_run(struct ejection *search, uint64_t patience);
