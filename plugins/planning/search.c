/* The two go in rounds of so many moves, on a thread each, and compare their plans only between
 * rounds. So the outcome does not depend on which thread is the faster. */
#include "search.h"

#include <pthread.h>

#include "ejection.h"
#include "relaxation.h"

enum {
    ROUND_MOVES = 4096
};

struct search {
    struct problem *problem;
    struct ejection *first, *second;
};

struct search *search_create(struct problem *problem)
{
    struct search *search = ALLOCATE(problem, 1, struct search);
    search->problem = problem;
    search->first = ejection_create(problem, 0);
    search->second = ejection_create(problem, 1);
    return search;
}

void search_destroy(struct search *search)
{
    ejection_destroy(search->first);
    ejection_destroy(search->second);
}

static void *run_round(void *ejection)
{
    ejection_run(ejection, ROUND_MOVES);
    return NULL;
}

void search_run(struct search *search, uint64_t patience)
{
    struct problem *problem = search->problem;
    relaxation_price_options(problem);
    ejection_aim(search->first);
    ejection_aim(search->second);
    uint64_t moves = 0;
    while (moves < patience && !problem_is_solved(problem) && problem_seconds_left(problem) > 0) {
        pthread_t thread;
        bool has_thread = pthread_create(&thread, NULL, run_round, search->second) == 0;
        run_round(search->first);
        if (has_thread)
            pthread_join(thread, NULL);
        else
            run_round(search->second);

        bool improved = problem_offer(problem, ejection_best(search->first));
        improved |= problem_offer(problem, ejection_best(search->second));
        moves = improved ? 0 : moves + ROUND_MOVES;
    }
}

void search_once(struct problem *problem, uint64_t patience)
{
    struct search *search = search_create(problem);
    search_run(search, patience);
    search_destroy(search);
}
