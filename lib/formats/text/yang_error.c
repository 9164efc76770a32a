#include "yang_error.h"

#include <libyang/version.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if LY_VERSION_MAJOR >= 3

static void locate(const struct ly_err_item *item, struct yang_error *error)
{
    const char *path = item->data_path ? item->data_path : item->schema_path;
    snprintf(error->path, sizeof error->path, "%s", path ? path : "");
    error->line = item->line;
}

#else

/* It has one sentence, like: Data location "/a/b", line number 3. */
static void locate(const struct ly_err_item *item, struct yang_error *error)
{
    const char *where = item->path ? item->path : "";
    const char *data = strstr(where, "ata location "), *line = strstr(where, "ine number ");
    const char *quote = strchr(data ? data : where, '"');
    if (quote)
        snprintf(error->path, sizeof error->path, "%.*s", (int)strcspn(quote + 1, "\""), quote + 1);
    if (line)
        error->line = strtoull(line + strlen("ine number "), NULL, 10);
}

#endif

struct yang_error yang_first_error(const struct ly_ctx *context)
{
    struct yang_error error = {0};
    const struct ly_err_item *item = ly_err_first(context);
    if (item) {
        error.message = item->msg;
        error.code = item->vecode;
        locate(item, &error);
    }
    return error;
}
