/* A CSV file with a header, as people save it, read one row at a time in constant memory. The
 * separator is whichever of comma, semicolon, tab and bar gives a header with the required columns.
 * Titles above the header, empty rows, comments and other columns are passed over. */
#pragma once

#include <stdint.h>

#include "input.h"
#include "quantity.h"

#define CSV_SOURCE_SYNONYMS                                                                        \
    "a from src origin start node1 nodea sourcenode srcnode fromnode sitea aend end1 u s"
#define CSV_DESTINATION_SYNONYMS                                                                   \
    "b z to dst dest target end node2 nodeb nodez destinationnode targetnode dstnode tonode "      \
    "siteb sitez bend zend end2 v d"
#define CSV_RATE_SYNONYMS "rate bitrate datarate bandwidth bw capacity demand traffic speed"

/* Headers match in any letter case, ignoring spaces and punctuation, and may carry a unit. */
struct csv_column {
    const char *name;     /* NULL ends a list */
    const char *synonyms; /* with spaces between */
    enum quantity quantity;
    enum {
        CSV_OPTIONAL,
        CSV_REQUIRED,
        CSV_SPARSE, /* the column is required, but its cells may be empty */
    } required;
};

struct csv_table;

/* Finds the header. Borrows `input` and `columns`, which the functions below index. */
struct csv_table *csv_table_open(struct input *input, const struct csv_column *columns,
                                 struct error *error);

/* The same, but where those columns are missing, a grid will do: a header whose cells after the
 * first are all `is_label`. It has no named columns; read it with the csv_table_cell functions. */
struct csv_table *csv_table_open_or_grid(struct input *input, const struct csv_column *columns,
                                         bool (*is_label)(const char *, const void *context),
                                         const void *context, struct error *error);
bool csv_table_is_grid(const struct csv_table *table);

/* The cells of this row by position. After opening, the row is the header. */
size_t csv_table_cell_count(const struct csv_table *table);
const char *csv_table_cell(const struct csv_table *table, size_t cell);
bool csv_table_cell_number(const struct csv_table *table, size_t cell, enum quantity quantity,
                           double *value, struct error *error);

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

/* Reads a whole table, calling `read_row` for each row, and adds the place to its error. */
bool csv_table_read(struct input *input, const struct csv_column *columns,
                    bool (*read_row)(const struct csv_table *, void *context, struct error *),
                    void *context, struct error *error);
