#include "csv_search.h"

#include <string.h>

#include "text.h"

enum {
    MAX_LINES_ABOVE_HEADER = 100
};

void csv_split_line(struct csv_row *row, const char *text, char separator)
{
    csv_row_free(row);
    csv_row_init(row, separator);
    csv_row_add_line(row, text, strcspn(text, "\n"));
}

const char *csv_next_line(const char *text)
{
    text = strchrnul(text, '\n');
    return text + (*text == '\n');
}

static struct csv_start try_line(const struct csv_layout *layout, struct csv_row *row,
                                 const char *text, size_t line, char separator)
{
    struct csv_header header = {.columns = layout->columns};
    csv_split_line(row, text, separator);
    struct csv_start start = {CSV_UNKNOWN, text, line, separator, csv_header_bind(&header, row)};
    if (layout->recognise)
        start.shape = layout->recognise(row, layout->context);
    if (!start.missing && start.shape != CSV_BARE_LIST) /* "A,B,100" is a row, not a header */
        start.shape = CSV_LIST;
    return start;
}

/* Looks for a header, which may have anything above it. */
static struct csv_start find_header(const struct csv_layout *layout, struct csv_row *row,
                                    const char *text)
{
    struct csv_start best = {CSV_UNKNOWN, text, 1, ',', SIZE_MAX};
    for (size_t line = 1; *text && line <= MAX_LINES_ABOVE_HEADER + 1; line++) {
        for (const char *separator = ",;\t|"; *separator; separator++) {
            struct csv_start start = try_line(layout, row, text, line, *separator);
            if (start.shape >= CSV_GRID)
                return start;
            if (start.shape == CSV_UNKNOWN && start.missing < best.missing)
                best = start;
        }
        text = csv_next_line(text);
    }
    return best;
}

/* Tries the first row of several cells. Only that one may start a table without a header, or with
 * spaces between its cells: a later one could be a row below a header that is wrong. */
static struct csv_start try_first_row(const struct csv_layout *layout, struct csv_row *row,
                                      const char *text, char separator)
{
    for (size_t line = 1; *text && line <= MAX_LINES_ABOVE_HEADER + 1; line++) {
        struct csv_start start = try_line(layout, row, text, line, separator);
        bool is_comment = strchr("#%", *text) && (text[1] == ' ' || !start.shape);
        if (!is_comment && (row->count > 1 || !row->complete))
            return start;
        text = csv_next_line(text);
    }
    return (struct csv_start){.shape = CSV_UNKNOWN};
}

static struct csv_start search_text(const struct csv_layout *layout, const char *text)
{
    struct csv_row row = {0};
    struct csv_start header = find_header(layout, &row, text), first = {.shape = CSV_UNKNOWN};
    for (const char *separator = ",;\t| "; *separator && !first.shape; separator++)
        first = try_first_row(layout, &row, text, *separator);
    csv_row_free(&row);
    /* A later row of a grid without labels may look like labels. */
    bool is_bare = first.shape == CSV_BARE_LIST || first.shape == CSV_BARE_GRID;
    bool first_wins = header.shape ? header.shape == CSV_GRID && is_bare && first.line < header.line
                                   : first.shape != CSV_UNKNOWN;
    return first_wins ? first : header;
}

/* A sheet of the usual name comes first even if its header is wrong, so that the mistake is shown,
 * and no other sheet is taken for it. */
static size_t rank(const struct csv_start *start, bool usual_name)
{
    size_t found = start->missing < CSV_MAX_COLUMNS ? CSV_MAX_COLUMNS - start->missing : 0;
    size_t fit = start->shape ? CSV_MAX_COLUMNS + start->shape : found;
    bool is_empty = !start->text[strspn(start->text, "\n")];
    return usual_name && !is_empty ? fit + 2 * CSV_MAX_COLUMNS : fit;
}

bool csv_search(struct input *input, const struct csv_layout *layout, struct csv_start *start,
                struct error *error)
{
    if (!input_peek(input, error))
        return false;
    size_t best = 0, best_rank = 0, count = input_sheet_count(input);
    for (size_t sheet = 0; sheet < count; sheet++) {
        input_select_sheet(input, sheet);
        *start = search_text(layout, input_peek(input, error));
        size_t own = rank(start, text_is_among(input_sheet_name(input, sheet), layout->sheets));
        if (own > best_rank) {
            best = sheet;
            best_rank = own;
        }
    }
    if (count)
        input_select_sheet(input, best);
    *start = search_text(layout, input_peek(input, error));
    return true;
}
