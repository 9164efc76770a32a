/* A local search for a lower plan, over each demand's options. */
#pragma once

#include "problem.h"

struct ejection;

/* Starts from the problem's best plan, which must exist. Each `stream` draws other numbers. */
struct ejection *ejection_create(struct problem *problem, uint32_t stream);
void ejection_destroy(struct ejection *search);

/* Aims just below the best plan that it or the problem has. To be called before the first run, and
 * after options or prices have changed. */
void ejection_aim(struct ejection *search);

/* Makes at most so many moves. It only reads the problem, so several searches can run at once. */
void ejection_run(struct ejection *search, uint32_t moves);

const struct spot *ejection_best(const struct ejection *search);
