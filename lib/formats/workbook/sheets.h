/* The sheets of a workbook, built cell by cell as CSV in which line N is row N. A date becomes
 * ISO 8601, and a time of day or a duration becomes seconds, like "90 s". */
#pragma once

#include "bytes.h"
#include "error.h"

enum {
    /* Of what is unpacked from a workbook, and again of its sheets as CSV. */
    WORKBOOK_MAX_BYTES = 128 << 20,
    WORKBOOK_MAX_SHEETS = 1000,
    WORKBOOK_NUMBER_FORMATS = 1 << 16,
};

/* What stands for a formula whose result was not saved. */
#define SHEET_NO_VALUE "(a formula without a saved value)"

struct sheet {
    char name[128];
    struct bytes text;    /* terminated by sheets_end */
    uint32_t row, column; /* where the text ends */
    uint32_t margin;      /* the empty columns on its left */
};

/* Zeroed, there are none. */
struct sheets {
    struct sheet *items;
    size_t count, capacity, bytes;

    bool from_1904;       /* days count from then, and not from 1900 */
    struct bytes formats; /* what each number format shows, by its id */
    struct bytes styles;  /* the same for each cell style */
    struct bytes strings; /* that cells share, each terminated */
    uint32_t *string_offsets;
    size_t string_count, string_capacity;
};

void sheets_free(struct sheets *sheets);

/* Defines a number format like "yyyy-mm-dd". Formats come before the styles that use them. */
void sheets_add_format(struct sheets *sheets, uint16_t id, const char *code);
void sheets_add_style(struct sheets *sheets, uint16_t format);
void sheets_add_string(struct sheets *sheets, const char *text);

/* Cells go to the sheet that was begun last. */
bool sheets_begin(struct sheets *sheets, const char *name, struct error *error);
void sheets_end(struct sheets *sheets);

/* Counted from 0. Cells must come row by row, and from left to right. */
struct cell {
    uint32_t row, column, style;
};

bool sheets_put_text(struct sheets *sheets, struct cell cell, const char *text,
                     struct error *error);
bool sheets_put_shared(struct sheets *sheets, struct cell cell, size_t string, struct error *error);
bool sheets_put_number(struct sheets *sheets, struct cell cell, double number, struct error *error);
