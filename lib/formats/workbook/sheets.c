#include "sheets.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "text.h"

enum {
    MAX_ROWS = 1 << 20,
    MAX_COLUMNS = 1 << 14,
    SECONDS_PER_DAY = 86400,
    UNIX_EPOCH_DAY_1900 = 25569,
    UNIX_EPOCH_DAY_1904 = 24107,
    LAST_DAY = 2957003, /* in the year 9999 at the latest */
};

/* What a number format shows. */
enum shown {
    SHOWN_AS_BUILT_IN,
    SHOWN_NUMBER,
    SHOWN_DATE,
    SHOWN_CLOCK,
    SHOWN_DURATION,
};

void sheets_free(struct sheets *sheets)
{
    for (size_t i = 0; i < sheets->count; i++)
        free(sheets->items[i].text.data);
    free(sheets->items);
    free(sheets->formats.data);
    free(sheets->styles.data);
    free(sheets->strings.data);
    free(sheets->string_offsets);
}

/* Passes over literal text, as in 0.0 "km", and over colours and locales, as in [Red]. */
static enum shown shown_by_code(const char *code)
{
    bool date = false, clock = false, month = false;
    for (const char *at = code; *at; at += *at != '\0') {
        if (*at == '[' && at[1 + strspn(at + 1, "hHmMsS")] == ']')
            return SHOWN_DURATION;
        if (*at == '"' || *at == '[')
            at = strchrnul(at + 1, *at == '"' ? '"' : ']');
        else if (strchr("\\_*", *at))
            at++;
        else if (strchr("yYdD", *at))
            date = true;
        else if (strchr("hHsS", *at))
            clock = true;
        else if (tolower((unsigned char)*at) == 'm')
            month = true;
    }
    if (date || (month && !clock))
        return SHOWN_DATE;
    return clock ? SHOWN_CLOCK : SHOWN_NUMBER;
}

/* ECMA-376, part 1, 18.8.30. */
static enum shown shown_by_id(uint16_t id)
{
    if (id == 46)
        return SHOWN_DURATION;
    if ((id >= 18 && id <= 21) || (id >= 32 && id <= 35) || id == 45 || id == 47)
        return SHOWN_CLOCK;
    if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58))
        return SHOWN_DATE;
    return SHOWN_NUMBER;
}

void sheets_add_format(struct sheets *sheets, uint16_t id, const char *code)
{
    if (!sheets->formats.data)
        sheets->formats.data = xcalloc(WORKBOOK_NUMBER_FORMATS, 1);
    sheets->formats.data[id] = (uint8_t)shown_by_code(code);
}

void sheets_add_style(struct sheets *sheets, uint16_t format)
{
    uint8_t shown = (uint8_t)shown_by_id(format);
    if (sheets->formats.data && sheets->formats.data[format] != SHOWN_AS_BUILT_IN)
        shown = sheets->formats.data[format];
    bytes_put(&sheets->styles, &shown, 1);
}

void sheets_add_string(struct sheets *sheets, const char *text)
{
    RESERVE(sheets->string_offsets, sheets->string_capacity, sheets->string_count + 1);
    sheets->string_offsets[sheets->string_count++] = (uint32_t)sheets->strings.size;
    bytes_put(&sheets->strings, text, strlen(text) + 1);
}

bool sheets_begin(struct sheets *sheets, const char *name, struct error *error)
{
    if (sheets->count == WORKBOOK_MAX_SHEETS)
        return fail(error, ERROR_LIMIT, "it has more than the limit of %d sheets",
                    WORKBOOK_MAX_SHEETS);
    RESERVE(sheets->items, sheets->capacity, sheets->count + 1);
    struct sheet *sheet = &sheets->items[sheets->count++];
    *sheet = (struct sheet){.margin = MAX_COLUMNS};
    text_append(sheet->name, sizeof sheet->name, "%s", name);
    return true;
}

/* Takes off the margin, so that a matrix starts with its corner wherever it was put. */
void sheets_end(struct sheets *sheets)
{
    struct sheet *sheet = &sheets->items[sheets->count - 1];
    bytes_put(&sheet->text, "\n", 1);
    uint8_t *text = sheet->text.data;
    size_t kept = 0, skipped = 0;
    for (size_t i = 0; i < sheet->text.size; i++) {
        if (text[i] == '\n')
            skipped = 0;
        if (text[i] != '\n' && skipped < sheet->margin)
            skipped++;
        else
            text[kept++] = text[i];
    }
    sheet->text.size = kept;
    *bytes_room(&sheet->text, 1) = '\0';
}

static void move_to(struct sheet *sheet, struct cell cell)
{
    for (; sheet->row < cell.row; sheet->row++, sheet->column = 0)
        bytes_put(&sheet->text, "\n", 1);
    for (; sheet->column < cell.column; sheet->column++)
        bytes_put(&sheet->text, ",", 1);
    if (cell.column < sheet->margin)
        sheet->margin = cell.column;
}

static void write_cell(struct bytes *out, const char *text)
{
    bool quoted = strpbrk(text, ",\"") != NULL;
    bytes_put(out, "\"", quoted);
    for (; *text; text++) {
        bytes_put(out, "\"", *text == '"');
        bytes_put(out, strchr("\r\n", *text) ? " " : text, 1);
    }
    bytes_put(out, "\"", quoted);
}

bool sheets_put_text(struct sheets *sheets, struct cell cell, const char *text, struct error *error)
{
    struct sheet *sheet = &sheets->items[sheets->count - 1];
    if (!*text)
        return true;
    size_t before = sheet->text.size;
    bool behind = cell.row < sheet->row || (cell.row == sheet->row && cell.column <= sheet->column);
    if (cell.row >= MAX_ROWS || cell.column >= MAX_COLUMNS || (before && behind))
        return fail(error, ERROR_INVALID, "the sheet \"%s\" is damaged: a cell is out of place",
                    sheet->name);
    move_to(sheet, cell);
    write_cell(&sheet->text, text);
    sheets->bytes += sheet->text.size - before;
    return sheets->bytes <= WORKBOOK_MAX_BYTES ||
           fail(error, ERROR_LIMIT, "its cells unpack to more than the limit of %d MiB",
                WORKBOOK_MAX_BYTES >> 20);
}

bool sheets_put_shared(struct sheets *sheets, struct cell cell, size_t string, struct error *error)
{
    if (string >= sheets->string_count)
        return fail(error, ERROR_INVALID, "it is damaged: the text of a cell is missing");
    return sheets_put_text(sheets, cell,
                           (char *)sheets->strings.data + sheets->string_offsets[string], error);
}

bool sheets_put_number(struct sheets *sheets, struct cell cell, double number, struct error *error)
{
    enum shown shown = SHOWN_NUMBER;
    if (cell.style < sheets->styles.size && number >= 0 && number <= LAST_DAY)
        shown = sheets->styles.data[cell.style];
    /* A format may hide the date of a timestamp; no holding time is as long as a year. */
    if (shown == SHOWN_DATE || (shown == SHOWN_CLOCK && number > 366)) {
        int epoch = sheets->from_1904 ? UNIX_EPOCH_DAY_1904 : UNIX_EPOCH_DAY_1900;
        int64_t unix_ms = llround((number - epoch) * SECONDS_PER_DAY * 1000);
        if (unix_ms >= 0)
            return sheets_put_text(sheets, cell, text_time(unix_ms).text, error);
    }
    char text[48];
    if (shown == SHOWN_NUMBER)
        snprintf(text, sizeof text, "%.15g", number);
    else
        snprintf(text, sizeof text, "%.15g s", round(number * SECONDS_PER_DAY * 1000) / 1000);
    return sheets_put_text(sheets, cell, text, error);
}
