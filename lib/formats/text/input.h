/* A text file as UTF-8 with "\n" line ends, however it was saved: UTF-8 or UTF-16, with or without
 * a byte-order mark, or Windows-1252. A workbook reads as the CSV of one of its sheets.
 * Every reader of users' files starts here. */
#pragma once

#include <stddef.h>

#include "error.h"

enum {
    INPUT_MAX_LINE_BYTES = 1 << 20,
    INPUT_MAX_DOCUMENT_BYTES = 64 << 20,
};

struct input;

/* Opens `path`, or standard input for "-". */
struct input *input_open(const char *path, struct error *error);
void input_close(struct input *input);

/* What messages call the file, and in a workbook its selected sheet: "book.xlsx[Links]". */
const char *input_name(const struct input *input);

/* The same without the sheet. */
const char *input_file(const struct input *input);

/* Returns the start of the text, at least 64 KiB if there is as much, without consuming it. Text
 * from this and the next two functions is valid until the next call. */
const char *input_peek(struct input *input, struct error *error);

/* Returns the whole text. Refuses a workbook. */
const char *input_all(struct input *input, struct error *error);

/* The same with another limit than INPUT_MAX_DOCUMENT_BYTES. */
const char *input_all_within(struct input *input, size_t most_mib, struct error *error);

/* Sets `*line` to the next line without its end, or to NULL after the last. */
bool input_line(struct input *input, char **line, struct error *error);

/* The number of the line last returned, from 1. */
size_t input_line_number(const struct input *input);

/* The number of sheets, which is known after input_peek; 0 unless the file is a workbook. */
size_t input_sheet_count(const struct input *input);
const char *input_sheet_name(const struct input *input, size_t sheet);

/* Goes to the start of a sheet. After that, input_peek cannot fail. */
void input_select_sheet(struct input *input, size_t sheet);

/* Selects the sheet with one of `names`, which have spaces between. Returns false if none has. */
bool input_find_sheet(struct input *input, const char *names);

/* Logs the sheets that have cells, other than the selected one and those among `known`. */
void input_notice_sheets(const struct input *input, const char *known);
