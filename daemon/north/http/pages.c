/* The files of the web page. */
#include "handlers.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "paths.h"

static const char *media_type(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = name + strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789");
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(extension, types[i][0]) == 0)
            return types[i][1];
    }
    return NULL;
}

static int open_file(const char *name)
{
    char *relative = xasprintf("share/lightpath/web/%s", name), *path = path_installed(relative);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    free(path);
    free(relative);
    return fd;
}

void pages_serve(struct exchange *exchange)
{
    const char *name = exchange->path[1] ? exchange->path + 1 : "index.html",
               *type = media_type(name);
    int fd = type ? open_file(name) : -1;
    if (fd < 0) {
        exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value", "there is nothing at %.200s",
                        exchange->path);
        return;
    }
    if (exchange_allows(exchange, "GET, HEAD")) {
        exchange_set_header(exchange, "Content-Type", type);
        char bytes[4096];
        for (ssize_t got; (got = read(fd, bytes, sizeof bytes)) > 0;)
            evbuffer_add(exchange->body, bytes, (size_t)got);
    }
    close(fd);
}
