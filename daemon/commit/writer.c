#include "writer.h"

#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "clock.h"
#include "thread.h"

enum {
    MOST_CHANGES_AT_ONCE = 128 /* a larger transaction goes to the thread */
};

struct writer {
    struct store *store;
    write_done *done;
    void *context;

    pthread_t thread;
    bool has_thread;
    int wakeup; /* an eventfd, by which the thread calls the loop */
    struct event *woken;

    /* The thread has the store and the transaction while the stage is WRITING, and else the loop.
     */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    enum stage {
        IDLE,
        WRITING,
        WRITTEN,
        STOPPING
    } stage;
    struct store_transaction *transaction;
    struct write_result result;
    struct error error;
};

static void write_transaction(struct writer *writer)
{
    double start = clock_seconds();
    bool written = store_commit(writer->store, writer->transaction, &writer->error);
    writer->result =
        (struct write_result){written ? NULL : &writer->error, clock_seconds() - start};
}

static void set_stage(struct writer *writer, enum stage stage)
{
    pthread_mutex_lock(&writer->lock);
    writer->stage = stage;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
}

/* Waits until it is the thread's turn, or with `for_loop` the loop's. */
static enum stage await_turn(struct writer *writer, bool for_loop)
{
    pthread_mutex_lock(&writer->lock);
    while (for_loop == (writer->stage == WRITING || writer->stage == STOPPING))
        pthread_cond_wait(&writer->changed, &writer->lock);
    enum stage stage = writer->stage;
    pthread_mutex_unlock(&writer->lock);
    return stage;
}

static void *run_thread(void *context)
{
    struct writer *writer = context;
    while (await_turn(writer, false) == WRITING) {
        write_transaction(writer);
        eventfd_write(writer->wakeup, 1); /* first, so that the loop never misses it */
        set_stage(writer, WRITTEN);
    }
    return NULL;
}

void writer_wait(struct writer *writer)
{
    await_turn(writer, true);
}

void writer_finish(struct writer *writer)
{
    if (await_turn(writer, true) != WRITTEN)
        return;
    eventfd_read(writer->wakeup, &(eventfd_t){0});
    set_stage(writer, IDLE);
    writer->done(writer->context, writer->result);
}

static void on_woken(evutil_socket_t fd, short what, void *writer)
{
    (void)fd;
    (void)what;
    writer_finish(writer);
}

/* Without a thread, which a limit may forbid, everything is written at once. */
void writer_submit(struct writer *writer, struct store_transaction *transaction)
{
    bool large = transaction->count > MOST_CHANGES_AT_ONCE;
    writer->transaction = transaction;
    if (large && !writer->has_thread)
        writer->has_thread = writer->woken && thread_start(&writer->thread, run_thread, writer);
    if (large && writer->has_thread) {
        set_stage(writer, WRITING);
        return;
    }
    write_transaction(writer);
    writer->done(writer->context, writer->result);
}

struct writer *writer_create(struct event_base *base, struct store *store, write_done *done,
                             void *context)
{
    struct writer *writer = xmalloc(sizeof *writer);
    *writer = (struct writer){
        .store = store,
        .done = done,
        .context = context,
        .wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    if (writer->wakeup >= 0) {
        writer->woken =
            must(event_new(base, writer->wakeup, EV_READ | EV_PERSIST, on_woken, writer));
        event_add(writer->woken, NULL);
    }
    return writer;
}

void writer_destroy(struct writer *writer)
{
    if (!writer)
        return;
    if (writer->has_thread) {
        set_stage(writer, STOPPING);
        pthread_join(writer->thread, NULL);
    }
    if (writer->woken) {
        event_free(writer->woken);
        close(writer->wakeup);
    }
    free(writer);
}
