/* One row of CSV, split into trimmed cells by libcsv, and writing cells. */
#pragma once

#include <csv.h>
#include <stdbool.h>

struct csv_row {
    struct csv_parser parser;
    bool complete;
    size_t count; /* of cells, not counting empty ones at the end */

    char *text;
    size_t *offsets;
    size_t text_size, text_capacity, cells, cell_capacity;
};

void csv_row_init(struct csv_row *row, char separator);
void csv_row_free(struct csv_row *row);

/* Adds a line without its end. Returns true if that completes a row, and false if a quoted cell
 * goes on. The line after a complete row starts a new one. */
bool csv_row_add_line(struct csv_row *row, const char *line, size_t size);

/* A cell of a complete row, or "" past its end. */
const char *csv_row_cell(const struct csv_row *row, size_t index);

/* Writes users' text as one cell. Text that a spreadsheet would run as a formula, or change
 * into a number or a date, gets an apostrophe in front, which reading removes again. */
void csv_write_text(FILE *out, const char *text);
