/* NETCONF's framings, however the stream is cut into pieces. */
#include <stdio.h>

#include "fixtures.h"
#include "framing.h"

/* Feeds `stream` in pieces of random size, and joins the messages with "|". */
static bool unframe(const char *stream, bool chunked, struct random *random, char *out, size_t size)
{
    struct framing framing = {.most_bytes = 40, chunked};
    struct error error;
    bool sound = true;
    *out = '\0';
    for (size_t left = strlen(stream), piece; sound && left; left -= piece, stream += piece) {
        piece = 1 + random_below(random, (uint32_t)(left < 9 ? left : 9));
        bytes_put(&framing.input, stream, piece);
        for (const struct bytes *message;
             (sound = framing_next(&framing, &message, &error)) && message;)
            snprintf(out + strlen(out), size - strlen(out), "%.*s|", (int)message->size,
                     (const char *)message->data);
    }
    framing_clear(&framing);
    return sound;
}

TEST(messages_come_whole_and_broken_streams_are_refused)
{
    static const struct {
        bool chunked;
        const char *stream, *messages; /* NULL if it is broken */
    } cases[] = {
        {false, "<a/>]]>]]><b>]]>]</b>]]>]]><c", "<a/>|<b>]]>]</b>|"},
        {false, "0123456789012345678901234567890123456789x]]>]]>", NULL},
        {true, "\n#4\n<a/>\n##\n\n#1\n<\n#12\nb>\n##\n]]>]]>\n##\n\n#3\n<",
         "<a/>|<b>\n##\n]]>]]>|"},
        {true, "\n\n#4\n<a/>\n##\n", "<a/>|"},
        {true, "\n#40\n0123456789012345678901234567890123456789\n#1\n", NULL},
        {true, "\n#4294967296\n", NULL},
        {true, "\n#12345678901\n", NULL},
        {true, "\n#0\n\n##\n", NULL},
        {true, "\n##\n", NULL},
        {true, "\n#-1\n", NULL},
        {true, "\n#2\n<a/>\n##\n", NULL},
        {true, "<a/>]]>]]>", NULL},
    };
    struct random random = {1};
    for (size_t i = 0; i < 200 * COUNT_OF(cases); i++) {
        char messages[256];
        size_t at = i % COUNT_OF(cases);
        bool sound =
            unframe(cases[at].stream, cases[at].chunked, &random, messages, sizeof messages);
        CHECK_THAT(sound == (cases[at].messages != NULL), "case %zu", at);
        if (sound)
            CHECK_TEXT(messages, cases[at].messages);
    }
}
