#include "notice.h"

#include <string.h>

#include "log.h"
#include "text.h"
#include "utf8.h"

enum {
    ITEMS_SHOWN = 5,
};

void notice_add(struct notice *notice, const char *format, ...)
{
    if (notice->count++ >= ITEMS_SHOWN)
        return;
    char item[sizeof notice->items / ITEMS_SHOWN - 2];
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(item, sizeof item, format, arguments);
    va_end(arguments);
    text_append_item(notice->items, sizeof notice->items, item);
}

void notice_add_once(struct notice *notice, const char *word)
{
    char quoted[64] = "";
    text_append(quoted, sizeof quoted, "\"%s\"", word);
    if (!strstr(notice->items, quoted))
        text_append_item(notice->items, sizeof notice->items, quoted);
}

void notice_log(const struct notice *notice, const char *file, const char *what)
{
    if (notice->count > ITEMS_SHOWN)
        log_info("%s: %s: %s and %zu more", file, what, notice->items, notice->count - ITEMS_SHOWN);
    else if (*notice->items)
        log_info("%s: %s: %s", file, what, notice->items);
}
