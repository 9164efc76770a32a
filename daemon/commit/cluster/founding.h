/* The start of a cluster, and who belongs to it. These calls block. */
#pragma once

#include "ledger.h"

/* Reads the head, and tries again for up to `patience_s`. While another daemon is founding the
 * cluster, it waits for that. If the result has no snapshot, the cluster may be founded. */
bool founding_await_head(struct ledger *ledger, double patience_s, struct head *head,
                         struct error *error);

/* Founds the cluster with `snapshot`, and offers the lead to `founder`. It takes the `head` that
 * was found, and leaves the new one. After a failure, look at the head again. */
bool founding_found(struct ledger *ledger, const struct log_entry *snapshot, const char *founder,
                    struct head *head, struct error *error);

/* Checks that a database with this cluster's id and this last change can follow `head`. */
bool founding_check_copy(const struct ledger *ledger, const struct head *head,
                         const char *cluster_id, uint64_t sequence, struct error *error);
