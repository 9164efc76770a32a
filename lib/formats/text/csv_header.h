/* The header of a table: the columns that a reader wants, and where a row has them. */
#pragma once

#include <stdint.h>

#include "csv_row.h"
#include "quantity.h"

#define CSV_SOURCE_SYNONYMS                                                                        \
    "a from src origin start node1 nodea sourcenode srcnode fromnode sitea aend end1 u s"
#define CSV_DESTINATION_SYNONYMS                                                                   \
    "b z to dst dest target end node2 nodeb nodez destinationnode targetnode dstnode tonode "      \
    "siteb sitez bend zend end2 v d"
#define CSV_RATE_SYNONYMS "rate bitrate datarate bandwidth bw capacity demand traffic speed"

#define CSV_ABSENT SIZE_MAX

enum {
    CSV_MAX_COLUMNS = 32
};

/* Headers match in any letter case, ignoring spaces and punctuation, and may carry a unit. */
struct csv_column {
    const char *name;     /* NULL ends a list */
    const char *synonyms; /* with spaces between */
    enum quantity quantity;
    enum {
        CSV_OPTIONAL,
        CSV_REQUIRED,
        CSV_SPARSE, /* the column is required, but its cells may be empty */
        CSV_FIRST,  /* optional: the first of two columns with one header */
        CSV_SECOND,
    } need;
};

enum csv_match {
    CSV_MATCH_NONE,
    CSV_MATCH_SYNONYM,
    CSV_MATCH_NAME,
};

/* Where a wanted column is in the file. */
struct csv_binding {
    size_t cell; /* or CSV_ABSENT */
    enum csv_match match;
    size_t rival; /* another cell that matches as well, or CSV_ABSENT */
    double scale; /* 0 if the header has a unit that is unknown */
};

struct csv_header {
    const struct csv_column *columns;
    struct csv_binding bindings[CSV_MAX_COLUMNS];
};

/* Tries `row` as the header. Returns how many required columns it lacks. */
size_t csv_header_bind(struct csv_header *header, const struct csv_row *row);

/* For a table without a header: its `count` cells are the first columns, in order. */
void csv_header_assume(struct csv_header *header, size_t count);

/* Checks that the `row` that was bound has each required column once, with a known unit. */
bool csv_header_check(const struct csv_header *header, const struct csv_row *row,
                      struct error *error);

/* Whether `cell` of that row is neither a wanted column nor a remark, like "id" or "note". */
bool csv_header_is_unused(const struct csv_header *header, const struct csv_row *row, size_t cell);

/* The scale of the unit in a heading like "Mb/s" or "traffic (Mb/s)", or 1 if it has none. */
double csv_header_unit(const char *heading, enum quantity quantity);
