/* What the server says of itself: its modules, their text, and its capabilities. */
#pragma once

#include "tree.h"

/* The builders of its top-level nodes. */
json_t *library_data(struct tree *tree);
json_t *library_data_modules_state(struct tree *tree);
json_t *library_data_restconf_state(struct tree *tree);

/* The text of the module in a file like NAME.yang or NAME@REVISION.yang, for the caller to free; or
 * NULL. */
char *library_module_text(const struct ly_ctx *yang, const char *file);

struct stream {
    const char *name, *description; /* a NULL name ends the table */
    bool is_tapi;
};

extern const struct stream library_streams[];
