#include "xls.h"

#include <stdlib.h>

#include "xls_stream.h"

enum record_type {
    FORMULA = 0x0006,
    END_OF_PART = 0x000a,
    DATE_1904 = 0x0022,
    FILE_PASSWORD = 0x002f,
    CONTINUE = 0x003c,
    BOUND_SHEET = 0x0085,
    SEVERAL_RK = 0x00bd,
    RICH_LABEL = 0x00d6,
    STYLE = 0x00e0,
    SHARED_STRINGS = 0x00fc,
    SHARED_LABEL = 0x00fd,
    NUMBER = 0x0203,
    LABEL = 0x0204,
    BOOLEAN_OR_ERROR = 0x0205,
    FORMULA_STRING = 0x0207,
    RK = 0x027e,
    NUMBER_FORMAT = 0x041e,
    START_OF_PART = 0x0809,
};

enum {
    BIFF8 = 0x0600,
    STRING_IS_WIDE = 1,
    STRING_HAS_PHONETICS = 4,
    STRING_HAS_RUNS = 8,
};

/* A place in a record. What is cut short reads as zero, and sets `broken`. */
struct cursor {
    const uint8_t *at, *record_end, *stream_end;
    uint32_t type;
    bool broken;
};

struct book {
    struct sheets *sheets;
    struct bytes stream;
    struct bytes text;   /* the string that was read last */
    struct cell formula; /* whose text comes in a later record */
    size_t records;      /* read so far */
};

static bool next_record(struct cursor *cursor)
{
    const uint8_t *head = cursor->record_end;
    ptrdiff_t left = cursor->stream_end - head;
    cursor->broken |= left < 4 || left - 4 < (head[2] | head[3] << 8);
    if (cursor->broken)
        return false;
    cursor->type = (uint32_t)(head[0] | head[1] << 8);
    cursor->at = head + 4;
    cursor->record_end = cursor->at + (head[2] | head[3] << 8);
    return true;
}

/* Reads a number of `size` bytes. A long record goes on in the next. */
static uint32_t take(struct cursor *cursor, unsigned size)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < size; i++) {
        while (cursor->at == cursor->record_end && next_record(cursor))
            cursor->broken |= cursor->type != CONTINUE;
        if (cursor->broken)
            return 0;
        value |= (uint32_t)*cursor->at++ << 8 * i;
    }
    return value;
}

static uint64_t take_bits(struct cursor *cursor)
{
    uint64_t low = take(cursor, 4);
    return low | (uint64_t)take(cursor, 4) << 32;
}

static double to_real(uint64_t bits)
{
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

/* An RK is 30 bits of an integer or of a double, which may be in hundredths. */
static double take_rk(struct cursor *cursor)
{
    uint32_t rk = take(cursor, 4), bits = rk & ~3U;
    double number = rk & 2 ? (int32_t)bits / 4.0 : to_real((uint64_t)bits << 32);
    return rk & 1 ? number / 100 : number;
}

static void put_utf8(struct bytes *out, uint32_t code)
{
    if (!code || (code >= 0xd800 && code <= 0xdfff))
        code = 0xfffd;
    int more = (code > 0x7f) + (code > 0x7ff) + (code > 0xffff);
    uint8_t *at = bytes_room(out, 4);
    out->size += (size_t)more + 1;
    *at++ = (uint8_t)((more ? 0xff80U >> more : 0) | code >> 6 * more);
    while (more--)
        *at++ = (uint8_t)(0x80 | (code >> 6 * more & 0x3f));
}

/* Each record that a string goes on in says anew how wide its characters are. */
static uint32_t take_character(struct cursor *cursor, uint32_t *flags)
{
    if (cursor->at == cursor->record_end)
        *flags = take(cursor, 1);
    return take(cursor, *flags & STRING_IS_WIDE ? 2 : 1);
}

/* Reads a string whose length takes `length_size` bytes. It is valid until the next. */
static const char *take_string(struct book *book, struct cursor *cursor, unsigned length_size)
{
    uint32_t length = take(cursor, length_size), flags = take(cursor, 1);
    uint64_t trailer = flags & STRING_HAS_RUNS ? 4 * take(cursor, 2) : 0;
    trailer += flags & STRING_HAS_PHONETICS ? take(cursor, 4) : 0;
    book->text.size = 0;
    for (uint32_t i = 0; i < length && !cursor->broken; i++) {
        uint32_t code = take_character(cursor, &flags);
        if (code >= 0xd800 && code < 0xdc00 && ++i < length)
            code = 0x10000 + ((code & 0x3ff) << 10 | (take_character(cursor, &flags) & 0x3ff));
        put_utf8(&book->text, code);
    }
    for (; trailer && !cursor->broken; trailer--)
        take(cursor, 1);
    bytes_put(&book->text, "", 1);
    return (const char *)book->text.data;
}

static struct cell take_cell(struct cursor *cursor)
{
    struct cell cell;
    cell.row = take(cursor, 2);
    cell.column = take(cursor, 2);
    cell.style = take(cursor, 2);
    return cell;
}

static bool read_several(struct book *book, struct cursor *cursor, struct error *error)
{
    for (struct cell cell = take_cell(cursor); !cursor->broken; cell.column++) {
        if (!sheets_put_number(book->sheets, cell, take_rk(cursor), error))
            return false;
        if (cursor->record_end - cursor->at <= 2)
            break;
        cell.style = take(cursor, 2);
    }
    return true;
}

static const char *truth_or_error(bool is_error, bool truth)
{
    if (is_error)
        return "#ERROR!";
    return truth ? "true" : "false";
}

/* The saved result is a double, or else a NaN whose first byte gives its type. */
static bool read_formula(struct book *book, struct cursor *cursor, struct error *error)
{
    book->formula = take_cell(cursor);
    uint64_t bits = take_bits(cursor), type = bits & 0xff;
    if (bits >> 48 != 0xffff)
        return sheets_put_number(book->sheets, book->formula, to_real(bits), error);
    if (type != 1 && type != 2)
        return true;
    return sheets_put_text(book->sheets, book->formula,
                           truth_or_error(type == 2, bits >> 16 & 0xff), error);
}

static bool read_cells(struct book *book, struct cursor *cursor, struct error *error)
{
    struct sheets *sheets = book->sheets;
    struct cell cell;
    uint32_t value;
    switch (cursor->type) {
    case NUMBER:
        cell = take_cell(cursor);
        return sheets_put_number(sheets, cell, to_real(take_bits(cursor)), error);
    case RK:
    case SEVERAL_RK:
        return read_several(book, cursor, error);
    case SHARED_LABEL:
        cell = take_cell(cursor);
        return sheets_put_shared(sheets, cell, take(cursor, 4), error);
    case LABEL:
    case RICH_LABEL:
        cell = take_cell(cursor);
        return sheets_put_text(sheets, cell, take_string(book, cursor, 2), error);
    case BOOLEAN_OR_ERROR:
        cell = take_cell(cursor);
        value = take(cursor, 2);
        return sheets_put_text(sheets, cell, truth_or_error(value >> 8, value & 0xff), error);
    case FORMULA:
        return read_formula(book, cursor, error);
    case FORMULA_STRING:
        return sheets_put_text(sheets, book->formula, take_string(book, cursor, 2), error);
    default:
        return true;
    }
}

static struct cursor cursor_at(const struct book *book, size_t offset)
{
    const uint8_t *end = book->stream.data + book->stream.size;
    const uint8_t *start = offset < book->stream.size ? book->stream.data + offset : end;
    return (struct cursor){.at = start, .record_end = start, .stream_end = end};
}

static bool report_damage(struct error *error)
{
    return fail(error, ERROR_INVALID, "the workbook is damaged: a record is cut short");
}

/* Reads the worksheet that `entry` lists. A chart in it is a part within its part. */
static bool read_sheet(struct book *book, struct cursor *entry, struct error *error)
{
    struct cursor cursor = cursor_at(book, take(entry, 4));
    bool is_worksheet = take(entry, 2) >> 8 == 0;
    if (!is_worksheet)
        return true;
    if (!sheets_begin(book->sheets, take_string(book, entry, 1), error))
        return false;
    int depth = 0;
    do {
        /* Only sheets that overlap could have more records than the stream has room for. */
        if (!next_record(&cursor) || ++book->records > book->stream.size / 4)
            return report_damage(error);
        depth += (cursor.type == START_OF_PART) - (cursor.type == END_OF_PART);
        if (depth == 1 && !read_cells(book, &cursor, error))
            return false;
    } while (depth > 0);
    sheets_end(book->sheets);
    return true;
}

static bool read_setting(struct book *book, struct cursor *cursor, struct error *error)
{
    uint16_t id;
    switch (cursor->type) {
    case START_OF_PART:
        return take(cursor, 2) == BIFF8 ||
               fail(error, ERROR_INVALID,
                    "it is a workbook of Excel 95 or older; save it as .xlsx");
    case FILE_PASSWORD:
        return fail(error, ERROR_INVALID, "the workbook has a password; save it without one");
    case DATE_1904:
        book->sheets->from_1904 = take(cursor, 2);
        return true;
    case NUMBER_FORMAT:
        id = (uint16_t)take(cursor, 2);
        sheets_add_format(book->sheets, id, take_string(book, cursor, 2));
        return true;
    case STYLE:
        sheets_add_style(book->sheets, (uint16_t)(take(cursor, 4) >> 16));
        return true;
    case SHARED_STRINGS:
        for (uint64_t left = take_bits(cursor) >> 32; left && !cursor->broken; left--)
            sheets_add_string(book->sheets, take_string(book, cursor, 2));
        return true;
    default:
        return true;
    }
}

/* The first part holds what the sheets share, and lists them. */
static bool read_book(struct book *book, struct error *error)
{
    struct cursor cursor = cursor_at(book, 0);
    while (next_record(&cursor) && cursor.type != END_OF_PART) {
        if (!read_setting(book, &cursor, error))
            return false;
    }
    if (cursor.broken)
        return report_damage(error);
    for (cursor = cursor_at(book, 0); next_record(&cursor) && cursor.type != END_OF_PART;) {
        if (cursor.type == BOUND_SHEET && !read_sheet(book, &cursor, error))
            return false;
    }
    return !cursor.broken || report_damage(error);
}

bool xls_read(const struct bytes *file, struct sheets *sheets, struct error *error)
{
    struct book book = {.sheets = sheets};
    bool ok = xls_stream_read(file, &book.stream, error) && read_book(&book, error);
    free(book.stream.data);
    free(book.text.data);
    return ok;
}
