/* Finding where a table starts, in a text or among the sheets of a workbook. */
#pragma once

#include "csv_header.h"
#include "input.h"

/* In the order of preference. */
enum csv_shape {
    CSV_UNKNOWN,
    CSV_BARE_LIST, /* no header: the cells of a row are the first columns, in order */
    CSV_BARE_GRID, /* no header and no columns, but only cells */
    CSV_GRID,      /* a header of labels, which are not columns */
    CSV_LIST,      /* a header that names the columns */
};

/* What a reader looks for. */
struct csv_layout {
    const struct csv_column *columns;
    const char *sheets; /* the usual names of its sheet, with spaces between */
    /* Tells the other shapes by their first row. NULL if only a CSV_LIST will do. */
    enum csv_shape (*recognise)(const struct csv_row *row, const void *context);
    const void *context;
};

/* The first row of a table. With CSV_UNKNOWN, the one that comes closest to a header. */
struct csv_start {
    enum csv_shape shape;
    const char *text; /* valid as long as what input_peek returned */
    size_t line;
    char separator;
    size_t missing; /* required columns */
};

/* Searches the start of a text. In a workbook, it selects the sheet that fits best. */
bool csv_search(struct input *input, const struct csv_layout *layout, struct csv_start *start,
                struct error *error);

/* Splits the first line of `text` into `row`, which is zeroed or was used before. */
void csv_split_line(struct csv_row *row, const char *text, char separator);

/* The line after the first of `text`, or its end. */
const char *csv_next_line(const char *text);
