/* What a client sends to the NETCONF server, whose every message must be well-formed.
 *
 * The input is operations with a form feed between them, and each is sent in an <rpc>. If it begins
 * with a <hello>, it is sent as it is, framing and all. "@A" stands for the TAPI point of node A.
 */
#include <event2/event.h>
#include <string.h>

#include "framing.h"
#include "netconf_server.h"
#include "tapi_private.h"
#include "testbed.h"
#include "xml.h"

static const char hello[] =
    "<hello xmlns=\"" NETCONF_NAMESPACE "\"><capabilities><capability>"
    "urn:ietf:params:netconf:base:1.1</capability></capabilities></hello>]]>]]>";

static struct datastore datastore = {.tapi_top = &tapi_top};

struct client {
    struct framing output;
    bool checks_output; /* it can, if it knows how that is framed */
    bool has_ended;
};

static size_t no_backlog(void *context)
{
    (void)context;
    return 0;
}

static void on_output(void *context, const struct bytes *output)
{
    struct client *client = context;
    bytes_put(&client->output.input, output->data, output->size);
    while (client->checks_output) {
        const struct bytes *message;
        struct error error;
        fuzz_require(framing_next(&client->output, &message, &error), &error);
        if (!message)
            break;
        xmlDoc *document = xml_parse(message, &error);
        fuzz_require(document != NULL, &error);
        xmlFreeDoc(document);
        client->output.chunked = true;
    }
}

static void on_end(void *context, const char *cause)
{
    (void)cause;
    ((struct client *)context)->has_ended = true;
}

static void add_request(struct bytes *out, const char *text, const char *end)
{
    struct bytes request = {0};
    xml_put(&request, "<rpc xmlns=\"" NETCONF_NAMESPACE "\" message-id=\"1\">");
    for (; text < end; text++) {
        if (*text == '@' && text + 1 < end && text[1] >= 'A' && text[1] <= 'D')
            xml_put(&request, tapi_uuid(datastore.service, "point", (char[]){*++text, '\0'}).text);
        else
            bytes_put(&request, text, 1);
    }
    xml_put(&request, "</rpc>");
    framing_write(&(struct framing){.chunked = true}, &request, out);
    free(request.data);
}

static struct bytes frame_requests(const char *text, const char *end)
{
    struct bytes out = {0};
    xml_put(&out, hello);
    for (const char *next; text < end; text = next + (next < end)) {
        next = memchr(text, '\f', (size_t)(end - text));
        next = next ? next : end;
        add_request(&out, text, next);
    }
    return out;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    bool is_new;
    datastore.service = testbed_open(&is_new);
    bool is_framed = size >= strlen("<hello") && memcmp(bytes, "<hello", strlen("<hello")) == 0;
    struct client client = {{.most_bytes = SIZE_MAX}, .checks_output = !is_framed};

    struct error error;
    struct netconf_server *server = netconf_server_create(testbed_base(), &datastore);
    struct netconf_session *session = netconf_session_open(
        server, &(struct netconf_peer){true, "user", no_backlog, on_output, on_end, &client},
        &error);
    fuzz_require(session != NULL, &error);

    struct bytes input = {0};
    if (is_framed)
        bytes_put(&input, bytes, size);
    else
        input = frame_requests((const char *)bytes, (const char *)bytes + size);
    netconf_session_take(session, input.data, input.size, true);
    free(input.data);
    while (!client.has_ended)
        event_base_loop(testbed_base(), EVLOOP_ONCE);

    netconf_session_close(session);
    netconf_server_destroy(server);
    framing_clear(&client.output);
    testbed_close();
    return 0;
}
