#include "xlsx.h"

#include <ctype.h>
#include <stdlib.h>

#include "text.h"
#include "xlsx_part.h"

#define BOOK "xl/workbook.xml"

/* A file that the workbook refers to. */
struct relation {
    struct attribute id, type, target;
};

struct book {
    struct sheets *sheets;
    struct package *package;
    struct relation *relations;
    size_t relation_count, relation_capacity;

    bool in_cell_styles, in_phonetics;
    struct bytes text; /* of the string or cell being read */
    struct cell cell;
    uint32_t next_row, next_column;
    struct attribute type;
    bool has_formula;
};

static bool is(const char *name, const char *wanted)
{
    return strcmp(name, wanted) == 0;
}

static uint32_t whole_attribute(const struct attributes *attributes, const char *name)
{
    return (uint32_t)strtoul(attributes_get(attributes, name).text, NULL, 10);
}

static bool start_relation(void *context, const char *name, const struct attributes *attributes,
                           struct error *error)
{
    struct book *book = context;
    if (!is(name, "Relationship"))
        return true;
    if (book->relation_count == 2 * (size_t)WORKBOOK_MAX_SHEETS)
        return fail(error, ERROR_LIMIT, "it has more than the limit of %d sheets",
                    WORKBOOK_MAX_SHEETS);
    RESERVE(book->relations, book->relation_capacity, book->relation_count + 1);
    book->relations[book->relation_count++] =
        (struct relation){attributes_get(attributes, "Id"), attributes_get(attributes, "Type"),
                          attributes_get(attributes, "Target")};
    return true;
}

static bool read_related(struct book *book, const struct relation *relation,
                         struct part_handlers handlers, struct error *error)
{
    const char *target = relation->target.text;
    char *part = *target == '/' ? xstrdup(target + 1) : xasprintf("xl/%s", target);
    bool ok = package_read(book->package, part, handlers, book, error);
    free(part);
    return ok;
}

/* Reads the file whose type ends in `type`, if there is one. */
static bool read_shared(struct book *book, const char *type, struct part_handlers handlers,
                        struct error *error)
{
    for (size_t i = 0; i < book->relation_count; i++) {
        if (text_ends_with(book->relations[i].type.text, type))
            return read_related(book, &book->relations[i], handlers, error);
    }
    return true;
}

static bool start_style(void *context, const char *name, const struct attributes *attributes,
                        struct error *error)
{
    (void)error;
    struct book *book = context;
    uint16_t format = (uint16_t)whole_attribute(attributes, "numFmtId");
    if (text_ends_with(name, "Xfs"))
        book->in_cell_styles = is(name, "cellXfs");
    else if (is(name, "numFmt"))
        sheets_add_format(book->sheets, format, attributes_get(attributes, "formatCode").text);
    else if (is(name, "xf") && book->in_cell_styles)
        sheets_add_style(book->sheets, format);
    return true;
}

/* A string is one <t>, or one for each run of a font. Those in <rPh> say how to pronounce it. */
static bool start_string(void *context, const char *name, const struct attributes *attributes,
                         struct error *error)
{
    (void)attributes, (void)error;
    ((struct book *)context)->in_phonetics |= is(name, "rPh");
    return true;
}

static void gather_text(struct book *book, const char *name, const char *text)
{
    book->in_phonetics &= !is(name, "rPh");
    if (book->in_phonetics || !(is(name, "t") || is(name, "v")))
        return;
    bytes_put(&book->text, text, strlen(text));
}

/* Returns what was gathered, which is valid until more is. */
static const char *take_text(struct book *book)
{
    bytes_put(&book->text, "", 1);
    book->text.size = 0;
    return (const char *)book->text.data;
}

static bool end_string(void *context, const char *name, const char *text, struct error *error)
{
    (void)error;
    struct book *book = context;
    gather_text(book, name, text);
    if (is(name, "si"))
        sheets_add_string(book->sheets, take_text(book));
    return true;
}

/* The column of a reference like AB12, or `fallback` if it is empty. */
static uint32_t column_of(const char *reference, uint32_t fallback)
{
    uint32_t column = 0;
    for (int i = 0; i < 4 && isupper((unsigned char)reference[i]); i++)
        column = column * 26 + (uint32_t)(reference[i] - 'A' + 1);
    return column ? column - 1 : fallback;
}

static bool start_cell(void *context, const char *name, const struct attributes *attributes,
                       struct error *error)
{
    struct book *book = context;
    if (is(name, "row")) {
        uint32_t number = whole_attribute(attributes, "r");
        book->cell.row = number ? number - 1 : book->next_row;
        book->next_row = book->cell.row + 1;
        book->next_column = 0;
    } else if (is(name, "c")) {
        book->cell.column = column_of(attributes_get(attributes, "r").text, book->next_column);
        book->next_column = book->cell.column + 1;
        book->cell.style = whole_attribute(attributes, "s");
        book->type = attributes_get(attributes, "t");
        book->has_formula = false;
        book->text.size = 0;
    }
    book->has_formula |= is(name, "f");
    return start_string(book, name, attributes, error);
}

static bool end_cell(void *context, const char *name, const char *text, struct error *error)
{
    struct book *book = context;
    gather_text(book, name, text);
    if (!is(name, "c"))
        return true;
    const char *type = book->type.text, *value = take_text(book);
    if (!*value)
        return !book->has_formula || is(type, "str") ||
               sheets_put_text(book->sheets, book->cell, SHEET_NO_VALUE, error);
    if (is(type, "s"))
        return sheets_put_shared(book->sheets, book->cell, strtoul(value, NULL, 10), error);
    if (is(type, "b"))
        return sheets_put_text(book->sheets, book->cell, is(value, "0") ? "false" : "true", error);
    char *end;
    double number = strtod(value, &end);
    if ((!*type || is(type, "n")) && !*end)
        return sheets_put_number(book->sheets, book->cell, number, error);
    return sheets_put_text(book->sheets, book->cell, value, error);
}

static bool read_sheet(struct book *book, const char *name, const char *id, struct error *error)
{
    for (size_t i = 0; i < book->relation_count; i++) {
        const struct relation *relation = &book->relations[i];
        if (!is(relation->id.text, id) || !text_ends_with(relation->type.text, "/worksheet"))
            continue;
        book->next_row = 0;
        if (!sheets_begin(book->sheets, name, error) ||
            !read_related(book, relation, (struct part_handlers){start_cell, end_cell}, error))
            return false;
        sheets_end(book->sheets);
        break;
    }
    return true;
}

static bool start_book(void *context, const char *name, const struct attributes *attributes,
                       struct error *error)
{
    struct book *book = context;
    if (is(name, "workbookPr"))
        book->sheets->from_1904 |=
            text_is_among(attributes_get(attributes, "date1904").text, "1 true");
    return !is(name, "sheet") || read_sheet(book, attributes_get(attributes, "name").text,
                                            attributes_get(attributes, "id").text, error);
}

static bool report_other(const struct package *package, struct error *error)
{
    if (package_has(package, "content.xml"))
        return fail(error, ERROR_INVALID, "it is an OpenDocument file; save it as .xlsx or CSV");
    if (package_has(package, "xl/workbook.bin"))
        return fail(error, ERROR_INVALID, "it is a binary workbook (.xlsb); save it as .xlsx");
    if (package_has(package, "[Content_Types].xml"))
        return fail(error, ERROR_INVALID, "it is an Office document, but no workbook");
    return fail(error, ERROR_INVALID, "it is a ZIP archive, but no workbook; unpack it");
}

static bool read_book(struct book *book, struct error *error)
{
    if (!package_has(book->package, BOOK))
        return report_other(book->package, error);
    return package_read(book->package, "xl/_rels/workbook.xml.rels",
                        (struct part_handlers){start_relation, NULL}, book, error) &&
           read_shared(book, "/styles", (struct part_handlers){start_style, NULL}, error) &&
           read_shared(book, "/sharedStrings", (struct part_handlers){start_string, end_string},
                       error) &&
           package_read(book->package, BOOK, (struct part_handlers){start_book, NULL}, book, error);
}

bool xlsx_read(const struct bytes *file, struct sheets *sheets, struct error *error)
{
    struct book book = {sheets, .package = package_open(file, error)};
    bool ok = book.package && read_book(&book, error);
    package_close(book.package);
    free(book.relations);
    free(book.text.data);
    return ok;
}
