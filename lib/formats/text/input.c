#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "file_kind.h"
#include "log.h"
#include "notice.h"
#include "text.h"
#include "workbook.h"

enum {
    CHUNK_BYTES = 64 << 10,
    LONGEST_CHARACTER = 4,
};

struct input {
    char *file, *name;
    int fd;
    bool began, ended;

    const char *encoding; /* NULL while all has been ASCII */
    iconv_t decoder;
    char raw[CHUNK_BYTES];
    size_t raw_size;

    char *text; /* decoded and terminated; what lies before `start` is consumed */
    size_t start, size, capacity;
    bool after_return;
    size_t lines_decoded, line_number;

    struct sheets sheets;
    size_t sheet; /* that is selected */
};

struct input *input_open(const char *path, struct error *error)
{
    bool standard = strcmp(path, "-") == 0;
    int fd = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        error_set(error, ERROR_SYSTEM, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    struct input *input = xcalloc(1, sizeof *input);
    input->file = xstrdup(standard ? "standard input" : path);
    input->name = xstrdup(input->file);
    input->fd = fd;
    RESERVE(input->text, input->capacity, 1);
    input->text[0] = '\0';
    return input;
}

void input_close(struct input *input)
{
    if (!input)
        return;
    if (input->encoding)
        iconv_close(input->decoder);
    close(input->fd);
    sheets_free(&input->sheets);
    free(input->file);
    free(input->name);
    free(input->text);
    free(input);
}

const char *input_name(const struct input *input)
{
    return input->name;
}

const char *input_file(const struct input *input)
{
    return input->file;
}

size_t input_sheet_count(const struct input *input)
{
    return input->sheets.count;
}

const char *input_sheet_name(const struct input *input, size_t sheet)
{
    return input->sheets.items[sheet].name;
}

void input_select_sheet(struct input *input, size_t sheet)
{
    const struct bytes *text = &input->sheets.items[sheet].text;
    RESERVE(input->text, input->capacity, text->size + 1);
    memcpy(input->text, text->data, text->size + 1);
    input->size = text->size;
    input->start = input->line_number = 0;
    input->sheet = sheet;
    free(input->name);
    input->name = xasprintf("%s[%s]", input->file, input_sheet_name(input, sheet));
}

bool input_find_sheet(struct input *input, const char *names)
{
    for (size_t sheet = 0; sheet < input->sheets.count; sheet++) {
        if (text_is_among(input_sheet_name(input, sheet), names)) {
            input_select_sheet(input, sheet);
            return true;
        }
    }
    return false;
}

void input_notice_sheets(const struct input *input, const char *known)
{
    struct notice unused = {0};
    for (size_t i = 0; i < input->sheets.count; i++) {
        const struct sheet *sheet = &input->sheets.items[i];
        if (i != input->sheet && sheet->text.size > 1 && !text_is_among(sheet->name, known))
            notice_add_once(&unused, sheet->name);
    }
    notice_log(&unused, input->name, "these other sheets are not used");
}

size_t input_line_number(const struct input *input)
{
    return input->line_number;
}

static const char *utf16_order(const unsigned char *byte, size_t size)
{
    if (size < 2)
        return NULL;
    if ((byte[0] == 0xff && byte[1] == 0xfe) || (byte[0] && !byte[1]))
        return "UTF-16LE";
    return (byte[0] == 0xfe && byte[1] == 0xff) || (!byte[0] && byte[1]) ? "UTF-16BE" : NULL;
}

/* The first character beyond ASCII decides between UTF-8 and Windows-1252. Returns how many raw
 * bytes can be decoded with what is known. */
static size_t detect_encoding(struct input *input)
{
    const char *encoding =
        input->began ? NULL : utf16_order((const unsigned char *)input->raw, input->raw_size);
    size_t ascii = 0;
    while (ascii < input->raw_size && (unsigned char)input->raw[ascii] < 0x80)
        ascii++;
    size_t rest = input->raw_size - ascii;
    if (!encoding && (!rest || (rest < LONGEST_CHARACTER && !input->ended)))
        return ascii;
    for (size_t length = 2; !encoding && length <= LONGEST_CHARACTER && length <= rest; length++)
        encoding = text_is_utf8(input->raw + ascii, length) ? "UTF-8" : NULL;
    if (!encoding) {
        encoding = "WINDOWS-1252";
        log_info("%s is not UTF-8; reading it as Windows-1252", input->name);
    }
    input->encoding = encoding;
    input->decoder = iconv_open("UTF-8", encoding);
    must((intptr_t)input->decoder == -1 ? NULL : input);
    return input->raw_size;
}

/* Takes in the text that was decoded at the end of the buffer, up to `end`. */
static bool accept_text(struct input *input, const char *end, struct error *error)
{
    const char *from = input->text + input->size;
    if (!input->began && end - from >= 3 && memcmp(from, "\ufeff", 3) == 0)
        from += 3;
    for (; from < end && *from; from++) {
        bool second_half = *from == '\n' && input->after_return;
        input->after_return = *from == '\r';
        if (!second_half) {
            input->text[input->size] = (char)(input->after_return ? '\n' : *from);
            input->lines_decoded += input->text[input->size++] == '\n';
        }
    }
    input->began = true;
    input->text[input->size] = '\0';
    if (from < end)
        return fail(error, ERROR_INVALID,
                    "%s:%zu: this is neither a text file nor an Excel workbook", input->name,
                    input->lines_decoded + 1);
    return true;
}

static bool decode(struct input *input, struct error *error)
{
    size_t usable = input->encoding ? input->raw_size : detect_encoding(input), left = usable;
    size_t room = 3 * usable;
    RESERVE(input->text, input->capacity, input->size + room + 1);
    char *in = input->raw, *out = input->text + input->size;
    bool broken = false;
    if (!input->encoding) {
        out = mempcpy(out, in, usable);
        left = 0;
    } else if (iconv(input->decoder, &in, &left, &out, &room) == (size_t)-1) {
        broken = errno != EINVAL || input->ended; /* EINVAL: a character goes on in the next read */
    }
    input->raw_size -= usable - left;
    memmove(input->raw, input->raw + usable - left, input->raw_size);
    if (!accept_text(input, out, error))
        return false;
    return !broken || fail(error, ERROR_INVALID, "%s:%zu: this is not %s text; save it as UTF-8",
                           input->name, input->lines_decoded + 1, input->encoding);
}

static bool read_raw(struct input *input, struct error *error)
{
    ssize_t got = read(input->fd, input->raw + input->raw_size, CHUNK_BYTES - input->raw_size);
    if (got < 0)
        return fail(error, ERROR_SYSTEM, "cannot read %s: %s", input->name, strerror(errno));
    input->ended = got == 0;
    input->raw_size += (size_t)got;
    return true;
}

static bool report_size(const struct input *input, size_t most_mib, struct error *error)
{
    return fail(error, ERROR_LIMIT, "%s is larger than the limit of %zu MiB", input->name,
                most_mib);
}

static bool read_workbook(struct input *input, struct error *error)
{
    struct bytes file = {0};
    bool ok = true;
    while (ok && input->raw_size) {
        bytes_put(&file, input->raw, input->raw_size);
        input->raw_size = 0;
        ok = file.size <= INPUT_MAX_DOCUMENT_BYTES
                 ? read_raw(input, error)
                 : report_size(input, INPUT_MAX_DOCUMENT_BYTES >> 20, error);
    }
    ok = ok && (workbook_read(&file, &input->sheets, error) || fail_in(error, "%s", input->name));
    free(file.data);
    if (ok)
        input_select_sheet(input, 0);
    return ok;
}

/* Reads and decodes some more. */
static bool fill(struct input *input, struct error *error)
{
    input->size -= input->start;
    memmove(input->text, input->text + input->start, input->size + 1);
    input->start = 0;
    do {
        if (!read_raw(input, error))
            return false;
    } while (!input->ended && input->raw_size < LONGEST_CHARACTER);
    if (!input->began && workbook_recognise(input->raw, input->raw_size))
        return read_workbook(input, error);
    const char *kind = input->began ? NULL : file_kind_of_bytes(input->raw, input->raw_size);
    if (kind)
        return fail(error, ERROR_INVALID, "%s is %s", input->name, kind);
    return decode(input, error);
}

static bool fill_to(struct input *input, size_t size, struct error *error)
{
    while (!input->ended && input->size - input->start < size) {
        if (!fill(input, error))
            return false;
    }
    return true;
}

const char *input_peek(struct input *input, struct error *error)
{
    return fill_to(input, CHUNK_BYTES, error) ? input->text + input->start : NULL;
}

const char *input_all_within(struct input *input, size_t most_mib, struct error *error)
{
    if (!fill_to(input, (most_mib << 20) + 1, error))
        return NULL;
    if (input->sheets.count)
        error_set(error, ERROR_INVALID, "%s is a workbook, and not JSON", input->file);
    else if (input->size - input->start > most_mib << 20)
        report_size(input, most_mib, error);
    else
        return input->text + input->start;
    return NULL;
}

const char *input_all(struct input *input, struct error *error)
{
    return input_all_within(input, INPUT_MAX_DOCUMENT_BYTES >> 20, error);
}

bool input_line(struct input *input, char **line, struct error *error)
{
    for (;;) {
        char *start = input->text + input->start, *end = strchrnul(start, '\n');
        if (end - start > INPUT_MAX_LINE_BYTES)
            return fail(error, ERROR_LIMIT, "%s:%zu: the line is longer than the limit of 1 MiB",
                        input->name, input->line_number + 1);
        if (*end || input->ended) {
            *line = *start ? start : NULL;
            input->line_number += *line != NULL;
            input->start += (size_t)(end - start) + (*end == '\n');
            *end = '\0';
            return true;
        }
        if (!fill(input, error))
            return false;
    }
}
