/* What a NETCONF server says: its hello, and its replies. */
#pragma once

#include "xml.h"

struct capabilities {
    bool base_1_1, candidate, writable_running, rollback_on_error;
};

bool reply_read_hello(const struct bytes *message, struct capabilities *capabilities,
                      struct error *error);

struct reply {
    xmlDoc *document;
    const xmlNode *data; /* or NULL */

    bool refused;
    struct error refusal; /* in the server's words */
    bool held_by_other;   /* that is because another session has a lock */
};

/* Fails if `message` is not a reply to the request with this number. Otherwise the caller frees
 * the document. */
bool reply_read(const struct bytes *message, uint64_t message_id, struct reply *reply,
                struct error *error);
