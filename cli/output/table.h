/* Text in aligned columns. */
#pragma once

#include <stddef.h>
#include <stdio.h>

/* Set `alignment`, with an 'l' or 'r' for each column, and zero the rest. */
struct table {
    const char *alignment;
    char **cells;
    size_t count, capacity;
};

/* Adds cells, row after row. In `format` itself, but not in its arguments, "|" starts a new cell.
 */
void table_add(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Prints the table and empties it. */
void table_print(struct table *table, FILE *out);

/* The same as an HTML table whose first row is the header. */
void table_print_html(struct table *table, FILE *out);
void table_clear(struct table *table);
