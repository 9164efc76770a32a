#include "csv_table.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "alloc.h"
#include "csv_row.h"
#include "text.h"

enum {
    MAX_COLUMNS = 32,
    MAX_LINES_ABOVE_HEADER = 100,
};

#define ABSENT SIZE_MAX

static const struct csv_column no_columns[] = {{0}};

enum match {
    MATCH_NONE,
    MATCH_SYNONYM,
    MATCH_NAME,
};

/* Where a wanted column is in the file. */
struct binding {
    size_t cell;
    enum match match;
    size_t rival; /* another cell that matches as well, or ABSENT */
    double scale; /* 0 if the header has a unit that is unknown */
};

struct csv_table {
    struct input *input;
    const struct csv_column *columns;
    struct binding bindings[MAX_COLUMNS];
    size_t header_cells;
    char separator, decimal_mark;
    struct csv_row row;
    size_t line; /* where the row starts */

    bool (*is_label)(const char *, const void *context); /* NULL unless a grid will do */
    const void *label_context;
    bool grid;
};

/* Copies the letters and digits of `text` that come before any of `stops`, in lower case. */
static const char *squeeze(const char *text, const char *stops, char *out, size_t size)
{
    size_t used = 0;
    for (; *text && !strchr(stops, *text); text++) {
        if ((isalnum((unsigned char)*text) || (unsigned char)*text >= 0x80) && used + 1 < size)
            out[used++] = (char)tolower((unsigned char)*text);
    }
    out[used] = '\0';
    return text;
}

static enum match match_word(const struct csv_column *column, const char *word)
{
    char name[32];
    squeeze(column->name, "", name, sizeof name);
    if (strcmp(word, name) == 0)
        return MATCH_NAME;
    return text_is_among(word, column->synonyms) ? MATCH_SYNONYM : MATCH_NONE;
}

/* Matches a header like "km", "Length (m)", "distance in miles" or "holding_s". */
static enum match match_header(const struct csv_column *column, const char *header, double *scale)
{
    char word[64], unit[64];
    squeeze(squeeze(header, "([", word, sizeof word), ")]", unit, sizeof unit);
    enum match match = match_word(column, word);
    *scale = 1;
    if (column->quantity <= QUANTITY_PLAIN) {
        squeeze(header, "", word, sizeof word); /* the unit may be part of the name */
        return match ? match : match_word(column, word);
    }
    if (match) {
        if (*unit && !text_is_among(unit, "utc iso iso8601"))
            *scale = quantity_unit(column->quantity, unit);
        return match;
    }
    for (size_t cut = strlen(word); cut--;) {
        const char *tail = word + cut;
        *scale = quantity_unit(column->quantity, tail + (text_starts_with(tail, "in") ? 2 : 0));
        char stem[sizeof word];
        snprintf(stem, sizeof stem, "%.*s", (int)cut, word);
        bool only_unit = !cut && column->quantity != QUANTITY_SECONDS && strlen(word) > 2;
        if (*scale != 0 && (only_unit || match_word(column, stem)))
            return MATCH_SYNONYM;
    }
    return MATCH_NONE;
}

/* Tries `row` as the header. Returns how many required columns it lacks. */
static size_t bind_columns(struct csv_table *table, const struct csv_row *row)
{
    size_t missing = 0;
    for (size_t i = 0; table->columns[i].name; i++) {
        struct binding *binding = &table->bindings[i];
        *binding = (struct binding){ABSENT, MATCH_NONE, ABSENT, 1};
        for (size_t cell = 0; cell < row->count; cell++) {
            double scale;
            enum match match = match_header(&table->columns[i], csv_row_cell(row, cell), &scale);
            if (match > binding->match)
                *binding = (struct binding){cell, match, ABSENT, scale};
            else if (match && match == binding->match)
                binding->rival = cell;
        }
        missing += table->columns[i].required && !binding->match;
    }
    return missing;
}

static bool heads_grid(const struct csv_table *table)
{
    bool labels = table->is_label && table->row.count > 2;
    for (size_t cell = 1; labels && cell < table->row.count; cell++)
        labels = table->is_label(csv_row_cell(&table->row, cell), table->label_context);
    return labels;
}

static size_t try_header(struct csv_table *table, const char *line, char separator)
{
    csv_row_free(&table->row);
    csv_row_init(&table->row, separator);
    table->separator = separator;
    csv_row_add_line(&table->row, line, strcspn(line, "\n"));
    table->header_cells = table->row.cells;
    size_t missing = bind_columns(table, &table->row);
    table->grid = missing && heads_grid(table);
    return table->grid ? 0 : missing;
}

static const char *next_line(const char *text)
{
    text = strchrnul(text, '\n');
    return text + (*text == '\n');
}

static bool report_missing(const struct csv_table *table, struct error *error)
{
    char required[128] = "", missing[128] = "";
    for (size_t i = 0; table->columns[i].name; i++) {
        if (table->columns[i].required)
            text_append(required, sizeof required, "%s%s", *required ? "," : "",
                        table->columns[i].name);
        if (table->columns[i].required && !table->bindings[i].match)
            text_append_item(missing, sizeof missing, table->columns[i].name);
    }
    return fail(error, ERROR_INVALID, "the header has no column for %s; it should be like %s",
                missing, required);
}

static bool check_header(const struct csv_table *table, struct error *error)
{
    for (size_t i = 0; table->columns[i].name; i++) {
        const struct binding *binding = &table->bindings[i];
        const char *header = csv_row_cell(&table->row, binding->cell);
        if (table->columns[i].required && !binding->match)
            return report_missing(table, error);
        if (binding->rival != ABSENT)
            return fail(error, ERROR_INVALID,
                        "columns \"%s\" and \"%s\" could both be %s; give that name to one only",
                        header, csv_row_cell(&table->row, binding->rival), table->columns[i].name);
        if (binding->scale == 0)
            return fail(error, ERROR_INVALID, "column \"%s\" has an unknown unit", header);
    }
    return true;
}

/* Leaves the table at the line and separator that come closest to a header. Returns that line. */
static const char *find_header(struct csv_table *table, const char *text)
{
    const char *best_line = text;
    char best_separator = ',';
    size_t best_missing = SIZE_MAX;
    for (size_t line = 1; *text && line <= MAX_LINES_ABOVE_HEADER + 1 && best_missing; line++) {
        for (const char *separator = ",;\t|"; *separator && best_missing; separator++) {
            size_t missing = try_header(table, text, *separator);
            if (missing < best_missing) {
                best_missing = missing;
                best_line = text;
                best_separator = *separator;
                table->line = line;
            }
        }
        text = next_line(text);
    }
    try_header(table, best_line, best_separator);
    return best_line;
}

static bool holds_numbers(const struct csv_table *table, size_t cell)
{
    for (size_t i = 0; table->columns[i].name; i++) {
        if (table->columns[i].quantity && table->bindings[i].cell == cell)
            return true;
    }
    return table->grid && cell > 0;
}

/* Looks through the first rows for numbers that show which mark is the decimal one. */
static char find_decimal_mark(struct csv_table *table, const char *text)
{
    struct csv_row row;
    csv_row_init(&row, table->separator);
    bool point = false, comma = false;
    for (; *text; text = next_line(text)) {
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
    return (char)(point == comma ? 0 : point ? '.' : ',');
}

static bool read_header(struct csv_table *table, struct error *error)
{
    const char *text = input_peek(table->input, error);
    if (!text)
        return false;
    if (!text[strspn(text, " \t\n")])
        return fail(error, ERROR_INVALID, "%s is empty", input_name(table->input));
    const char *header = find_header(table, text);
    if (table->grid)
        table->columns = no_columns;
    if (!check_header(table, error))
        return csv_table_blame(table, error);
    if (table->separator != ',')
        table->decimal_mark = find_decimal_mark(table, next_line(header));
    for (char *line; input_line_number(table->input) < table->line;) {
        if (!input_line(table->input, &line, error))
            return false;
    }
    return true;
}

struct csv_table *csv_table_open(struct input *input, const struct csv_column *columns,
                                 struct error *error)
{
    return csv_table_open_or_grid(input, columns, NULL, NULL, error);
}

struct csv_table *csv_table_open_or_grid(struct input *input, const struct csv_column *columns,
                                         bool (*is_label)(const char *, const void *context),
                                         const void *context, struct error *error)
{
    struct csv_table *table = xmalloc(sizeof *table);
    *table = (struct csv_table){input, columns, .is_label = is_label, .label_context = context};
    if (read_header(table, error))
        return table;
    csv_table_close(table);
    return NULL;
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
           fail(error, ERROR_INVALID, "the row has no value for %s", table->columns[column].name);
}

static bool check_row(const struct csv_table *table, struct error *error)
{
    if (table->row.count > table->header_cells)
        return fail(error, ERROR_INVALID, "the row has %zu cells and the header %zu%s",
                    table->row.count, table->header_cells,
                    table->separator == ',' ? "; write 12,5 as 12.5, and quote text with a comma"
                                            : "");
    for (size_t i = 0; table->columns[i].name; i++) {
        if (table->columns[i].required == CSV_REQUIRED && !csv_table_require(table, i, error))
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
    return csv_row_cell(&table->row, table->bindings[column].cell);
}

bool csv_table_number(const struct csv_table *table, size_t column, double *value,
                      struct error *error)
{
    static const char *const names[] = {
        [QUANTITY_KM] = "length", [QUANTITY_GBPS] = "rate", [QUANTITY_SECONDS] = NULL};
    const struct csv_column *wanted = &table->columns[column];
    const char *text = csv_table_text(table, column), *what = names[wanted->quantity];
    struct notation notation = {wanted->quantity, table->bindings[column].scale,
                                table->decimal_mark, table->separator == ','};
    return !*text || quantity_parse(text, &notation, what ? what : wanted->name, value, error);
}

bool csv_table_is_grid(const struct csv_table *table)
{
    return table->grid;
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
    struct notation notation = {quantity, 1, table->decimal_mark, table->separator == ','};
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
                    table->columns[column].name, maximum, csv_table_text(table, column));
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
                    table->columns[column].name, text);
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

bool csv_table_read(struct input *input, const struct csv_column *columns,
                    bool (*read_row)(const struct csv_table *, void *context, struct error *),
                    void *context, struct error *error)
{
    struct csv_table *table = csv_table_open(input, columns, error);
    bool ok = table != NULL, more = true;
    while (ok && (ok = csv_table_next(table, &more, error)) && more)
        ok = read_row(table, context, error) || csv_table_blame(table, error);
    csv_table_close(table);
    return ok;
}
