#include "table.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "html.h"
#include "text.h"

/* Stands for "|" while formatting. Names hold no control characters, so they cannot forge it. */
#define BREAK "\x1f"

void table_add(struct table *table, const char *format, ...)
{
    char *marked = must(strdup(format)), *text = NULL;
    for (char *bar = marked; (bar = strchr(bar, '|'));)
        *bar = *BREAK;
    va_list arguments;
    va_start(arguments, format);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* the caller's literal was checked */
    must(vasprintf(&text, marked, arguments) < 0 ? NULL : text);
#pragma GCC diagnostic pop
    va_end(arguments);
    for (char *rest = text, *cell; (cell = strsep(&rest, BREAK));) {
        RESERVE(table->cells, table->capacity, table->count + 1);
        table->cells[table->count++] = xstrdup(cell);
    }
    free(text);
    free(marked);
}

void table_print(struct table *table, FILE *out)
{
    size_t columns = strlen(table->alignment), *widths = xcalloc(columns, sizeof *widths);
    for (size_t i = 0; i < table->count; i++) {
        size_t width = text_columns(table->cells[i]);
        if (width > widths[i % columns])
            widths[i % columns] = width;
    }
    size_t owed = 0; /* spaces that are written only if something follows */
    for (size_t i = 0; i < table->count; i++) {
        size_t column = i % columns, padding = widths[column] - text_columns(table->cells[i]);
        bool right = table->alignment[column] == 'r';
        owed += right ? padding : 0;
        if (*table->cells[i]) {
            fprintf(out, "%*s%s", (int)owed, "", table->cells[i]);
            owed = 0;
        }
        owed += (right ? 0 : padding) + 2;
        if (column == columns - 1) {
            fputc('\n', out);
            owed = 0;
        }
    }
    free(widths);
    table_clear(table);
}

void table_print_html(struct table *table, FILE *out)
{
    size_t columns = strlen(table->alignment);
    fputs("<table>", out);
    for (size_t i = 0; i < table->count; i++) {
        fprintf(out, "%s<t%c%s>", i % columns ? "" : "\n<tr>", i < columns ? 'h' : 'd',
                table->alignment[i % columns] == 'l' ? " class=\"l\"" : "");
        html_text(out, "%s", table->cells[i]);
    }
    fputs("\n</table>\n", out);
    table_clear(table);
}

void table_clear(struct table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->cells[i]);
    free(table->cells);
    *table = (struct table){.alignment = table->alignment};
}
