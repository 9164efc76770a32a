/* Writing the lists whose entries are lightpaths: our own, and TAPI's services. An entry's
 * configuration is read, patched, and then handed back to its list. */
#pragma once

#include "patch.h"
#include "tree.h"

struct entry_change {
    const json_t *old; /* the configuration; NULL if there is no such entry */
    json_t *wanted;
    uint64_t id;   /* of the old one's lightpath */
    bool is_whole; /* the client has given all of it */
};

struct entry_list {
    const char *module, *name, *key;
    const char *schema_path;      /* or NULL */
    const struct lazy_list *data; /* which numbers its entries by their ids */

    /* Returns the id of the lightpath, or 0 if it is refused: also if there is no old entry, and
     * the key is taken. */
    uint64_t (*write)(struct session *session, const struct entry_change *change);
};

const struct lysc_node *entries_schema(const struct session *session,
                                       const struct entry_list *list);

/* The id of an entry's lightpath, or 0. */
uint64_t entries_find(const struct session *session, const struct entry_list *list,
                      const char *key);

/* The configuration of the entry with this id. */
json_t *entries_read(const struct session *session, const struct entry_list *list, uint64_t id);

/* Makes an entry, which need not have its key. Returns the key, or NULL; also if it exists. */
const char *entries_create(struct session *session, const struct entry_list *list, json_t *entry);

/* Applies a patch to the entry with this key. */
bool entries_edit(struct session *session, const struct entry_list *list, const char *key,
                  const json_t *patch, enum patch_operation operation);

/* Applies a patch to the container of the list. Call it within a transaction of the service. */
bool entries_edit_all(struct session *session, const struct entry_list *list, const json_t *patch,
                      enum patch_operation operation);
