#include "csv_table.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "file_kind.h"
#include "log.h"
#include "notice.h"
#include "text.h"

static const struct csv_column no_columns[] = {{0}};

struct csv_table {
    struct input *input;
    struct csv_header header;
    enum csv_shape shape;
    size_t header_cells;
    char corner[64]; /* the first cell of a grid's header */
    char separator, decimal_mark;
    struct csv_row row;
    size_t line; /* where the row starts */
};

static bool is_grid(const struct csv_table *table)
{
    return table->shape == CSV_GRID || table->shape == CSV_BARE_GRID;
}

static bool holds_numbers(const struct csv_table *table, size_t cell)
{
    for (size_t i = 0; table->header.columns[i].name; i++) {
        if (table->header.columns[i].quantity && table->header.bindings[i].cell == cell)
            return true;
    }
    return table->shape == CSV_BARE_GRID || (table->shape == CSV_GRID && cell > 0);
}

/* Looks through the first rows for numbers that show which mark is the decimal one. */
static char find_decimal_mark(struct csv_table *table, const char *text)
{
    struct csv_row row;
    csv_row_init(&row, table->separator);
    bool point = false, comma = false;
    for (; *text; text = csv_next_line(text)) {
        if (!csv_row_add_line(&row, text, strcspn(text, "\n")))
            continue;
        for (size_t cell = 0; cell < row.count; cell++) {
            int mark =
                holds_numbers(table, cell) ? quantity_decimal_mark(csv_row_cell(&row, cell)) : 0;
            point |= mark == '.';
            comma |= mark == ',';
        }
    }
    csv_row_free(&row);
    if (point == comma)
        return '\0';
    return point ? '.' : ',';
}

static bool check_header(struct csv_table *table, const struct csv_start *start, const char *text,
                         struct error *error)
{
    const char *kind = start->shape ? NULL : file_kind_of_text(text);
    if (!text[strspn(text, " \t\n")])
        return fail(error, ERROR_INVALID, "%s is empty", input_name(table->input));
    if (kind)
        return fail(error, ERROR_INVALID, "%s is %s, and not a table in CSV or a workbook",
                    input_name(table->input), kind);
    if (is_grid(table))
        table->header.columns = no_columns;
    if (table->shape == CSV_BARE_LIST) {
        csv_header_assume(&table->header, table->row.count);
        return true;
    }
    csv_header_bind(&table->header, &table->row);
    return csv_header_check(&table->header, &table->row, error) || csv_table_blame(table, error);
}

static bool read_header(struct csv_table *table, const struct csv_layout *layout,
                        struct error *error)
{
    struct csv_start start;
    if (!csv_search(table->input, layout, &start, error))
        return false;
    table->shape = start.shape;
    table->line = start.line;
    table->separator = start.separator;
    csv_split_line(&table->row, start.text, start.separator);
    table->header_cells = table->row.cells;
    if (!check_header(table, &start, input_peek(table->input, error), error))
        return false;
    if (table->shape == CSV_GRID)
        text_append(table->corner, sizeof table->corner, "%s", csv_row_cell(&table->row, 0));
    bool bare = table->shape == CSV_BARE_LIST || table->shape == CSV_BARE_GRID;
    if (table->separator != ',')
        table->decimal_mark =
            find_decimal_mark(table, bare ? start.text : csv_next_line(start.text));
    for (char *line; input_line_number(table->input) + bare < table->line;) {
        if (!input_line(table->input, &line, error))
            return false;
    }
    return true;
}

struct csv_table *csv_table_open(struct input *input, const struct csv_layout *layout,
                                 struct error *error)
{
    struct csv_table *table = xmalloc(sizeof *table);
    *table = (struct csv_table){input, .header.columns = layout->columns};
    if (read_header(table, layout, error))
        return table;
    csv_table_close(table);
    return NULL;
}

void csv_table_notice(const struct csv_table *table)
{
    struct notice columns = {0};
    for (size_t cell = 0; table->shape == CSV_LIST && cell < table->row.count; cell++) {
        if (csv_header_is_unused(&table->header, &table->row, cell))
            notice_add_once(&columns, csv_row_cell(&table->row, cell));
    }
    notice_log(&columns, input_name(table->input), "these columns are not used");
    if (table->shape != CSV_BARE_LIST)
        return;
    char names[128] = "";
    for (size_t cell = 0; cell < table->row.count && table->header.columns[cell].name; cell++)
        text_append_item(names, sizeof names, table->header.columns[cell].name);
    log_info("%s has no header; taking its columns as %s", input_name(table->input), names);
}

void csv_table_close(struct csv_table *table)
{
    if (!table)
        return;
    csv_row_free(&table->row);
    free(table);
}

static bool is_comment(const struct csv_table *table, const char *line)
{
    if (input_sheet_count(table->input)) /* where #N/A is a value */
        return line[0] == '#' && line[1] == ' ';
    return line[0] == '#' && (line[1] == ' ' || !strchr(line, table->separator));
}

/* Reads lines until they make a row with something in it. */
static bool gather_row(struct csv_table *table, bool *more, struct error *error)
{
    for (size_t open_bytes = 0;;) { /* of a row whose quote is still open */
        char *line;
        if (!input_line(table->input, &line, error))
            return false;
        *more = line != NULL;
        if (open_bytes && (!line || open_bytes > INPUT_MAX_LINE_BYTES)) {
            error_set(error, ERROR_INVALID, "a quote is never closed");
            return csv_table_blame(table, error);
        }
        if (!line)
            return true;
        if (!open_bytes && is_comment(table, line))
            continue;
        if (!open_bytes)
            table->line = input_line_number(table->input);
        size_t size = strlen(line);
        open_bytes = csv_row_add_line(&table->row, line, size) ? 0 : open_bytes + size + 1;
        if (!open_bytes && table->row.count)
            return true;
    }
}

bool csv_table_require(const struct csv_table *table, size_t column, struct error *error)
{
    return *csv_table_text(table, column) ||
           fail(error, ERROR_INVALID, "the row has no value for %s",
                table->header.columns[column].name);
}

static bool check_row(const struct csv_table *table, struct error *error)
{
    /* In a workbook no separator can split a cell, so what lies beside the table is a remark. */
    if (table->row.count > table->header_cells && !input_sheet_count(table->input))
        return fail(
            error, ERROR_INVALID, "the row has %zu cells and the %s %zu%s", table->row.count,
            table->shape >= CSV_GRID ? "header" : "first", table->header_cells,
            table->separator == ',' ? "; write 12,5 as 12.5, and quote text with a comma" : "");
    for (size_t i = 0; table->header.columns[i].name; i++) {
        if (table->header.columns[i].need == CSV_REQUIRED && !csv_table_require(table, i, error))
            return false;
    }
    return true;
}

bool csv_table_next(struct csv_table *table, bool *more, struct error *error)
{
    return gather_row(table, more, error) &&
           (!*more || check_row(table, error) || csv_table_blame(table, error));
}

const char *csv_table_text(const struct csv_table *table, size_t column)
{
    return csv_row_cell(&table->row, table->header.bindings[column].cell);
}

bool csv_table_number(const struct csv_table *table, size_t column, double *value,
                      struct error *error)
{
    static const char *const names[] = {
        [QUANTITY_KM] = "length", [QUANTITY_GBPS] = "rate", [QUANTITY_SECONDS] = NULL};
    const struct csv_column *wanted = &table->header.columns[column];
    const char *text = csv_table_text(table, column), *what = names[wanted->quantity];
    struct notation notation = {wanted->quantity, table->header.bindings[column].scale,
                                table->decimal_mark, table->separator == ','};
    return !*text || quantity_parse(text, &notation, what ? what : wanted->name, value, error);
}

enum csv_shape csv_table_shape(const struct csv_table *table)
{
    return table->shape;
}

size_t csv_table_cell_count(const struct csv_table *table)
{
    return table->row.count;
}

const char *csv_table_cell(const struct csv_table *table, size_t cell)
{
    return csv_row_cell(&table->row, cell);
}

bool csv_table_cell_number(const struct csv_table *table, size_t cell, enum quantity quantity,
                           double *value, struct error *error)
{
    struct notation notation = {quantity,
                                *table->corner ? csv_header_unit(table->corner, quantity) : 1,
                                table->decimal_mark, table->separator == ','};
    return quantity_parse(csv_table_cell(table, cell), &notation, "cell", value, error);
}

bool csv_table_count(const struct csv_table *table, size_t column, uint32_t maximum,
                     uint32_t *value, struct error *error)
{
    double number = NAN;
    if (!csv_table_number(table, column, &number, error))
        return false;
    if (isnan(number))
        return true;
    if (number < 1 || number > maximum || number != floor(number))
        return fail(error, ERROR_INVALID, "%s must be a whole number from 1 to %u, not %s",
                    table->header.columns[column].name, maximum, csv_table_text(table, column));
    *value = (uint32_t)number;
    return true;
}

bool csv_table_flag(const struct csv_table *table, size_t column, bool *value, struct error *error)
{
    const char *text = csv_table_text(table, column);
    if (!*text)
        return true;
    *value = text_is_among(text, "yes y true t 1 1.0 x");
    if (!*value && !text_is_among(text, "no n false f 0 0.0"))
        return fail(error, ERROR_INVALID, "%s must be yes or no, not \"%.60s\"",
                    table->header.columns[column].name, text);
    return true;
}

bool csv_table_blame(const struct csv_table *table, struct error *error)
{
    return fail_in(error, "%s:%zu", input_name(table->input), table->line);
}

size_t csv_table_line(const struct csv_table *table)
{
    return table->line;
}

bool csv_table_each(struct csv_table *table,
                    bool (*read_row)(const struct csv_table *, void *context, struct error *),
                    void *context, struct error *error)
{
    bool ok = true, more = true;
    while (ok && (ok = csv_table_next(table, &more, error)) && more)
        ok = read_row(table, context, error) || csv_table_blame(table, error);
    return ok;
}
