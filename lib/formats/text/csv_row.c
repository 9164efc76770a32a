#include "csv_row.h"

#include <string.h>

#include "alloc.h"
#include "text.h"

#define DIGITS "0123456789"
#define MONTHS_AND_HOURS                                                                           \
    "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july " \
    "august september october november december am pm"

/* Whether a spreadsheet would show `text` as something else: 007 as 7, 1E5 as 100000, and 3-4 or
 * MAR1 as a date. A short whole number is shown as it is. */
static bool looks_like_value(const char *text)
{
    if (text_is_digits(text))
        return (text[0] == '0' && text[1]) || strlen(text) > 11;
    if (!strpbrk(text, DIGITS) || strstr(text, "--"))
        return text_is_among(text, "true false");
    static const char numeric[] = DIGITS " .,:/-+%$()";
    const char *word = text + strspn(text, numeric), *rest = word + strcspn(word, numeric);
    char letters[16];
    snprintf(letters, sizeof letters, "%.*s", (int)(rest - word), word);
    if (rest[strspn(rest, numeric)])
        return false;
    bool exponent = text_is_among(letters, "e") && word > text && *rest;
    return !*letters || exponent || text_is_among(letters, MONTHS_AND_HOURS);
}

/* Whether a spreadsheet would not take `text`, after any apostrophes, for text. */
static bool needs_apostrophe(const char *text)
{
    text += strspn(text, "' \t\r\n");
    return *text && (strchr("=+-@", *text) || looks_like_value(text));
}

static void on_cell(void *bytes, size_t size, void *context)
{
    struct csv_row *row = context;
    RESERVE(row->text, row->text_capacity, row->text_size + size + 1);
    RESERVE(row->offsets, row->cell_capacity, row->cells + 1);
    char *cell = row->text + row->text_size;
    if (size)
        memcpy(cell, bytes, size);
    cell[size] = '\0';
    cell = text_trim(cell);
    cell += *cell == '\'' && needs_apostrophe(cell);
    row->offsets[row->cells++] = (size_t)(cell - row->text);
    row->text_size += size + 1;
    if (*cell)
        row->count = row->cells;
}

static void on_row(int terminator, void *context)
{
    (void)terminator;
    ((struct csv_row *)context)->complete = true;
}

void csv_row_init(struct csv_row *row, char separator)
{
    *row = (struct csv_row){0};
    csv_init(&row->parser, CSV_REPALL_NL);
    csv_set_delim(&row->parser, (unsigned char)separator);
}

void csv_row_free(struct csv_row *row)
{
    csv_free(&row->parser);
    free(row->text);
    free(row->offsets);
}

/* Where a space separates cells, so does any run of spaces and tabs. */
static void parse_words(struct csv_row *row, const char *line, size_t size)
{
    bool started = false, gap = false;
    for (const char *at = line; at < line + size; at++) {
        if (*at == ' ' || *at == '\t') {
            gap = started;
            continue;
        }
        csv_parse(&row->parser, " ", gap, on_cell, on_row, row);
        csv_parse(&row->parser, at, 1, on_cell, on_row, row);
        started = true;
        gap = false;
    }
}

bool csv_row_add_line(struct csv_row *row, const char *line, size_t size)
{
    if (row->complete)
        row->count = row->cells = row->text_size = 0;
    row->complete = false;
    if (csv_get_delim(&row->parser) == ' ')
        parse_words(row, line, size);
    else
        csv_parse(&row->parser, line, size, on_cell, on_row, row);
    csv_parse(&row->parser, "\n", 1, on_cell, on_row, row);
    return row->complete;
}

const char *csv_row_cell(const struct csv_row *row, size_t index)
{
    return index < row->count ? row->text + row->offsets[index] : "";
}

void csv_write_text(FILE *out, const char *text)
{
    if (needs_apostrophe(text)) {
        char *defused = xasprintf("'%s", text);
        csv_fwrite(out, defused, strlen(defused));
        free(defused);
    } else if (strpbrk(text, ",;\"\t\r\n#")) {
        csv_fwrite(out, text, strlen(text));
    } else {
        fputs(text, out);
    }
}
