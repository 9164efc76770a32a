#include "bytes.h"

#include <endian.h>

#include "text.h"

/* 0, -1, 1, -2 and so on become 0, 1, 2, 3. */
void bytes_put_signed(struct bytes *out, int64_t number)
{
    uint64_t doubled = (uint64_t)number << 1;
    bytes_put_number(out, number < 0 ? ~doubled : doubled);
}

void bytes_put_real(struct bytes *out, double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    bits = htole64(bits);
    bytes_put(out, &bits, sizeof bits);
}

void bytes_put_text(struct bytes *out, const char *text)
{
    size_t size = text ? strlen(text) + 1 : 0;
    bytes_put_number(out, size);
    if (size)
        bytes_put(out, text, size);
}

static uint64_t give_up(struct reader *in)
{
    in->broken = true;
    in->at = in->end;
    return 0;
}

uint64_t reader_number(struct reader *in, uint64_t most)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && in->at < in->end; shift += 7) {
        uint8_t byte = *in->at++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number <= most ? number : give_up(in);
    }
    return give_up(in);
}

int64_t reader_signed(struct reader *in)
{
    uint64_t number = reader_number(in, UINT64_MAX);
    return (int64_t)(number & 1 ? ~(number >> 1) : number >> 1);
}

double reader_real(struct reader *in)
{
    uint64_t bits;
    double number;
    if ((size_t)(in->end - in->at) < sizeof bits)
        return (double)give_up(in);
    memcpy(&bits, in->at, sizeof bits);
    in->at += sizeof bits;
    bits = le64toh(bits);
    memcpy(&number, &bits, sizeof number);
    return number;
}

uint32_t reader_count(struct reader *in)
{
    uint32_t count = reader_index(in);
    return count <= (size_t)(in->end - in->at) ? count : (uint32_t)give_up(in);
}

char *reader_text(struct reader *in)
{
    size_t size = reader_count(in);
    if (!size)
        return NULL;
    const char *text = (const char *)in->at;
    if (strnlen(text, size) != size - 1 || !text_is_utf8(text, size - 1)) {
        give_up(in);
        return NULL;
    }
    in->at += size;
    return arena_copy(in->arena, text, size);
}

char *reader_name(struct reader *in)
{
    char *text = reader_text(in);
    if (text)
        return text;
    give_up(in);
    return arena_copy(in->arena, "", 1);
}
