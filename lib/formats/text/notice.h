/* What a reader put right or left out, reported once for a whole file. */
#pragma once

#include <stddef.h>

/* A zeroed notice is empty. */
struct notice {
    size_t count;
    char items[600]; /* the first few */
};

void notice_add(struct notice *notice, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds a word, like the name of a setting, unless it is already listed or the list is full. */
void notice_add_once(struct notice *notice, const char *word);

/* Logs "FILE: WHAT: ITEMS", unless there are none. */
void notice_log(const struct notice *notice, const char *file, const char *what);
