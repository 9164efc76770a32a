#include "csv_header.h"

#include <ctype.h>
#include <string.h>

#include "text.h"

#define REMARKS                                                                                    \
    "id index no nr number row name label note notes comment comments remark remarks description " \
    "linkid routeid requestid demandid unnamed0"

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

static enum csv_match match_word(const struct csv_column *column, const char *word)
{
    char name[32];
    squeeze(column->name, "", name, sizeof name);
    if (strcmp(word, name) == 0)
        return CSV_MATCH_NAME;
    return text_is_among(word, column->synonyms) ? CSV_MATCH_SYNONYM : CSV_MATCH_NONE;
}

/* Matches a header like "km", "Length (m)", "distance in miles" or "holding_s". */
static enum csv_match match_header(const struct csv_column *column, const char *header,
                                   double *scale)
{
    char word[64], unit[64];
    squeeze(squeeze(header, "([", word, sizeof word), ")]", unit, sizeof unit);
    enum csv_match match = match_word(column, word);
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
            return CSV_MATCH_SYNONYM;
    }
    return CSV_MATCH_NONE;
}

static bool is_required(const struct csv_column *column)
{
    return column->need == CSV_REQUIRED || column->need == CSV_SPARSE;
}

static struct csv_binding bind_column(const struct csv_column *column, const struct csv_row *row)
{
    struct csv_binding binding = {CSV_ABSENT, CSV_MATCH_NONE, CSV_ABSENT, 1};
    bool repeats = column->need == CSV_FIRST || column->need == CSV_SECOND;
    size_t matches = 0;
    for (size_t cell = 0; cell < row->count; cell++) {
        double scale;
        enum csv_match match = match_header(column, csv_row_cell(row, cell), &scale);
        if (!match || (repeats && ++matches != (column->need == CSV_FIRST ? 1 : 2)))
            continue;
        if (match > binding.match)
            binding = (struct csv_binding){cell, match, CSV_ABSENT, scale};
        else if (match == binding.match)
            binding.rival = cell;
    }
    return binding;
}

size_t csv_header_bind(struct csv_header *header, const struct csv_row *row)
{
    size_t missing = 0;
    for (size_t i = 0; header->columns[i].name; i++) {
        header->bindings[i] = bind_column(&header->columns[i], row);
        missing += is_required(&header->columns[i]) && !header->bindings[i].match;
    }
    return missing;
}

void csv_header_assume(struct csv_header *header, size_t count)
{
    for (size_t i = 0; header->columns[i].name; i++)
        header->bindings[i] =
            (struct csv_binding){i < count ? i : CSV_ABSENT, CSV_MATCH_NAME, CSV_ABSENT, 1};
}

static bool report_missing(const struct csv_header *header, struct error *error)
{
    char required[128] = "", missing[128] = "";
    bool any = false;
    for (size_t i = 0; header->columns[i].name; i++) {
        const char *name = header->columns[i].name;
        if (!is_required(&header->columns[i]))
            continue;
        text_append(required, sizeof required, "%s%s", *required ? "," : "", name);
        if (header->bindings[i].match)
            any = true;
        else
            text_append_item(missing, sizeof missing, name);
    }
    if (!any)
        return fail(error, ERROR_INVALID,
                    "this is in no known format; a table needs a header like %s", required);
    return fail(error, ERROR_INVALID, "the header has no column for %s; it should be like %s",
                missing, required);
}

bool csv_header_check(const struct csv_header *header, const struct csv_row *row,
                      struct error *error)
{
    for (size_t i = 0; header->columns[i].name; i++) {
        const struct csv_binding *binding = &header->bindings[i];
        const char *heading = csv_row_cell(row, binding->cell);
        if (is_required(&header->columns[i]) && !binding->match)
            return report_missing(header, error);
        if (binding->rival != CSV_ABSENT)
            return fail(error, ERROR_INVALID,
                        "columns \"%s\" and \"%s\" could both be %s; give that name to one only",
                        heading, csv_row_cell(row, binding->rival), header->columns[i].name);
        if (binding->scale == 0)
            return fail(error, ERROR_INVALID, "column \"%s\" has an unknown unit", heading);
    }
    return true;
}

bool csv_header_is_unused(const struct csv_header *header, const struct csv_row *row, size_t cell)
{
    for (size_t i = 0; header->columns[i].name; i++) {
        if (header->bindings[i].cell == cell)
            return false;
    }
    char word[64];
    squeeze(csv_row_cell(row, cell), "", word, sizeof word);
    return *word && !text_is_among(word, REMARKS);
}

double csv_header_unit(const char *heading, enum quantity quantity)
{
    const char *last = heading;
    for (const char *at = heading; (at = strpbrk(at, "([ _"));)
        last = ++at;
    char unit[64];
    squeeze(last, ")]", unit, sizeof unit);
    double scale = strlen(unit) > 2 ? quantity_unit(quantity, unit) : 0;
    return scale == 0 ? 1 : scale;
}
