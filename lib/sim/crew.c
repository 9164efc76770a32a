#include "crew.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "clock.h"

/* What the threads share. */
struct crew {
    struct sweep *sweep;
    const struct crew_job *jobs;
    size_t job_count;
    atomic_size_t next_job;
    atomic_uint_fast64_t done;
    atomic_bool failed;
    pthread_mutex_t timings; /* for those of the points */
    pthread_mutex_t alone;   /* held during a run that would only hinder another of its kind */
    struct error *error;     /* is set by the first to fail */
};

/* Moves the samples out of `report`. */
static void take_report(const struct crew_job *job, struct run_report *report)
{
    struct sweep_point *point = job->point;
    for (uint32_t i = 0; i < job->task.sample_count; i++) {
        point->samples[job->task.number * job->task.sample_count + i] = report->samples[i];
        report->samples[i] = (struct tally){0};
    }
    histogram_merge(&point->latency, &report->latency);
    point->seconds += report->seconds;
}

static void give_up(struct crew *crew, const struct error *error)
{
    if (!atomic_exchange(&crew->failed, true))
        *crew->error = *error;
}

static bool count_requests(void *context, uint64_t more)
{
    struct crew *crew = context;
    crew->done += more;
    return !crew->failed;
}

static bool runs_alone(const struct sweep *sweep, const struct run_task *task)
{
    struct error ignored;
    struct algorithm *algorithm =
        algorithm_create(sweep->settings.catalog, task->algorithm, &ignored);
    bool alone = algorithm && algorithm->entry->runs_alone;
    algorithm_destroy(algorithm);
    return alone;
}

static void do_job(struct crew *crew, const struct crew_job *job)
{
    const struct sweep *sweep = crew->sweep;
    struct run_report report = {0};
    struct error error;
    bool alone = runs_alone(sweep, &job->task);
    if (alone)
        pthread_mutex_lock(&crew->alone);
    if (!run_carry_out(&job->task, &sweep->settings, &sweep->traffic,
                       (struct run_watcher){count_requests, crew}, &report, &error))
        give_up(crew, &error);
    if (alone)
        pthread_mutex_unlock(&crew->alone);
    pthread_mutex_lock(&crew->timings);
    take_report(job, &report);
    pthread_mutex_unlock(&crew->timings);
}

static void *work(void *context)
{
    struct crew *crew = context;
    for (size_t job; !crew->failed && (job = crew->next_job++) < crew->job_count;)
        do_job(crew, &crew->jobs[job]);
    return NULL;
}

static void await(struct crew *crew, pthread_t thread)
{
    struct timespec deadline;
    do {
        struct error error;
        if (!crew->sweep->progress(crew->sweep->progress_context, crew->done, &error))
            give_up(crew, &error);
        int64_t ms = clock_unix_ms() + 100;
        deadline = (struct timespec){ms / 1000, ms % 1000 * 1000000};
    } while (pthread_timedjoin_np(thread, NULL, &deadline) != 0);
}

static bool run_on_threads(struct sweep *sweep, const struct crew_job *jobs, size_t count,
                           struct error *error)
{
    struct crew crew = {sweep,
                        jobs,
                        count,
                        .done = sweep->done,
                        .timings = PTHREAD_MUTEX_INITIALIZER,
                        .alone = PTHREAD_MUTEX_INITIALIZER,
                        .error = error};
    pthread_t *threads = xcalloc(sweep->jobs, sizeof *threads);
    size_t started = 0;
    while (started < sweep->jobs && started < count &&
           pthread_create(&threads[started], NULL, work, &crew) == 0)
        started++;
    if (!started)
        work(&crew);
    while (started)
        await(&crew, threads[--started]);
    free(threads);
    sweep->done = crew.done;
    return !crew.failed;
}

static bool run_by_delegate(const struct sweep_delegate *delegate, const struct crew_job *jobs,
                            size_t count, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = delegate->submit(delegate->context, &jobs[i].task, error);
    for (size_t i = 0; ok && i < count; i++) {
        struct run_report report = {0};
        ok = delegate->collect(delegate->context, &report, error);
        take_report(&jobs[i], &report);
        run_report_free(&report);
    }
    return ok;
}

bool crew_run(struct sweep *sweep, const struct crew_job *jobs, size_t count, struct error *error)
{
    if (sweep->delegate)
        return run_by_delegate(sweep->delegate, jobs, count, error);
    return run_on_threads(sweep, jobs, count, error);
}
