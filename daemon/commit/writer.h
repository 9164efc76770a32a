/* Writes transactions to the store, one at a time. A large one is written by a thread, so that the
 * event loop decides the next requests while the disk syncs. A small one is written at once, since
 * handing it over would take a good part of its time. */
#pragma once

#include <event2/event.h>

#include "store.h"

struct writer;

struct write_result {
    const struct error *failure; /* NULL if the transaction is on the disk */
    double seconds;
};

typedef void write_done(void *context, struct write_result result);

/* Borrows `base` and `store`. `done` is called on the event loop, once for each transaction. */
struct writer *writer_create(struct event_base *base, struct store *store, write_done *done,
                             void *context);

/* It must have no transaction. Accepts NULL. */
void writer_destroy(struct writer *writer);

/* Borrows `transaction` until `done` is called, which may be before this returns. */
void writer_submit(struct writer *writer, struct store_transaction *transaction);

/* Waits until the store is not in use, so that the caller may read it until the next submission. It
 * does not call `done`. */
void writer_wait(struct writer *writer);

/* Waits likewise, and calls `done` if that is still to come. */
void writer_finish(struct writer *writer);
