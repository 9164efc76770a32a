/* A table as people save it, in CSV or a workbook. CSV is read one row at a time in constant
 * memory. The separator is whichever of comma, semicolon, tab, bar and space gives a header with
 * the required columns. Titles above the header, empty rows, comments and other columns are passed
 * over. */
#pragma once

#include "csv_search.h"

struct csv_table;

/* Finds the table. Borrows `input` and the layout's columns, which the functions below index. A
 * grid has no columns; read it with the csv_table_cell functions. */
struct csv_table *csv_table_open(struct input *input, const struct csv_layout *layout,
                                 struct error *error);
enum csv_shape csv_table_shape(const struct csv_table *table);

/* Logs the columns that are not used, and what is assumed for lack of a header. Call
 * it before the first row is read. */
void csv_table_notice(const struct csv_table *table);

/* The cells of this row by position. After opening, the row is the header, or else the first. */
size_t csv_table_cell_count(const struct csv_table *table);
const char *csv_table_cell(const struct csv_table *table, size_t cell);
/* The unit is that in the corner of the grid, unless the cell has its own. */
bool csv_table_cell_number(const struct csv_table *table, size_t cell, enum quantity quantity,
                           double *value, struct error *error);

/* Accepts NULL. */
void csv_table_close(struct csv_table *table);

/* Moves to the next row, in which each required cell has something. Sets `*more` to false at the
 * end. */
bool csv_table_next(struct csv_table *table, bool *more, struct error *error);

/* A cell of this row; "" if it is empty or the file lacks the column. */
const char *csv_table_text(const struct csv_table *table, size_t column);

/* Fails if that cell is empty. */
bool csv_table_require(const struct csv_table *table, size_t column, struct error *error);

/* These leave the value as it is for an empty cell. Their errors lack the place. */
bool csv_table_number(const struct csv_table *table, size_t column, double *value,
                      struct error *error);
bool csv_table_count(const struct csv_table *table, size_t column, uint32_t maximum,
                     uint32_t *value, struct error *error);
bool csv_table_flag(const struct csv_table *table, size_t column, bool *value, struct error *error);

/* Puts the file and line of this row before the message. Returns false. */
bool csv_table_blame(const struct csv_table *table, struct error *error);
size_t csv_table_line(const struct csv_table *table);

/* Calls `read_row` for each row that is left, and adds the place to its error. */
bool csv_table_each(struct csv_table *table,
                    bool (*read_row)(const struct csv_table *, void *context, struct error *),
                    void *context, struct error *error);
