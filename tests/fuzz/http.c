/* RESTCONF paths and bodies, TAPI, and the rest of the HTTP port, through the real server.
 *
 * The input is requests with a form feed between them. Each is a line like "POST /path", perhaps
 * headers, an empty line, and a body. "@A" in it stands for the TAPI point of the node A. */
#include <event2/event.h>
#include <signal.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#include "alloc.h"
#include "exchange.h"
#include "tapi_private.h"
#include "testbed.h"

static struct front front;
static struct datastore datastore = {.tapi_top = &tapi_top};
static struct listener listener;
static struct http_server *server;

static void open_server(void)
{
    struct error error;
    bool is_new;
    front.service = testbed_open(&is_new);
    if (!front.base) {
        signal(SIGPIPE, SIG_IGN);
        front.base = testbed_base();
        front.access = access_create(&(struct access_settings){0}, &error);
        char *path = fuzz_path("http.sock");
        fuzz_require(front.access && listener_open_unix(&listener, path, &error), &error);
        free(path);
    }
    if (is_new) {
        datastore.service = front.service;
        front.datastore = &datastore;
        front.committer = service_committer(front.service);
        server = http_server_create(&front, &listener, &error);
        fuzz_require(server != NULL, &error);
    }
}

static void add_text(struct evbuffer *out, const char *text, const char *end, const char *newline)
{
    for (; text < end; text++) {
        if (*text == '@' && text + 1 < end && text[1] >= 'A' && text[1] <= 'D')
            evbuffer_add_printf(out, "%s",
                                tapi_uuid(front.service, "point", (char[]){*++text, '\0'}).text);
        else
            evbuffer_add(out, *text == '\n' ? newline : text, *text == '\n' ? strlen(newline) : 1);
    }
}

static struct evbuffer *make_request(const char *text, const char *end)
{
    const char *gap = memmem(text, (size_t)(end - text), "\n\n", 2), *head_end = gap ? gap : end;
    const char *line_end = memchr(text, '\n', (size_t)(head_end - text));
    struct evbuffer *request = must(evbuffer_new()), *body = must(evbuffer_new());
    add_text(body, gap ? gap + 2 : end, end, "\n");
    add_text(request, text, line_end ? line_end : head_end, "");
    evbuffer_add_printf(request, " HTTP/1.1");
    add_text(request, line_end ? line_end : head_end, head_end, "\r\n");
    evbuffer_add_printf(request,
                        "\r\nHost: localhost\r\nConnection: close\r\nContent-Type: " MEDIA_JSON
                        "\r\nContent-Length: %zu\r\n\r\n",
                        evbuffer_get_length(body));
    evbuffer_add_buffer(request, body);
    evbuffer_free(body);
    return request;
}

/* Hangs up once the server has been quiet for some turns, as it is on an event stream. */
static void exchange(struct evbuffer *request)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, listener.name, strlen(listener.name));
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    fuzz_require(connect(fd, (struct sockaddr *)&address, sizeof address) == 0,
                 &(struct error){.message = "cannot connect"});
    char reply[1 << 16];
    bool first = true;
    for (int quiet = 0; quiet < 8; quiet++) {
        if (evbuffer_get_length(request) && evbuffer_write(request, fd) > 0)
            quiet = 0;
        event_base_loop(front.base, EVLOOP_ONCE | EVLOOP_NONBLOCK);
        ssize_t size = read(fd, reply, sizeof reply);
        if (size == 0)
            break;
        if (size < 0)
            continue;
        fuzz_require(!first || size < 12 || memcmp(reply + 9, "500", 3) != 0,
                     &(struct error){.message = "the status is 500"});
        first = false;
        quiet = 0;
    }
    close(fd);
    event_base_loop(front.base, EVLOOP_NONBLOCK);
    evbuffer_free(request);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    open_server();
    for (const char *text = (const char *)bytes, *end = text + size, *next; text < end;
         text = next + (next < end)) {
        next = memchr(text, '\f', (size_t)(end - text));
        next = next ? next : end;
        exchange(make_request(text, next));
    }
    if (testbed_is_used()) {
        http_server_destroy(server);
        testbed_close();
    }
    return 0;
}
