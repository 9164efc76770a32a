/* Listening sockets. */
#pragma once

#include <event2/listener.h>

#include "error.h"

struct listener {
    int fd;         /* -1 if there is none */
    bool local;     /* only this machine can reach it */
    bool own_file;  /* `name` is a Unix socket that we made */
    char name[128]; /* a path, or ADDRESS:PORT */
};

/* Listens at `path`, with mode 0660. */
bool listener_open_unix(struct listener *listener, const char *path, struct error *error);

/* Listens at ADDRESS:PORT; or with `check`, only works out `local`. `option` is for messages. */
bool listener_open_tcp(struct listener *listener, const char *address, const char *option,
                       bool check, struct error *error);

/* Takes over a socket that is already listening. */
void listener_adopt(struct listener *listener, int fd);

/* Closes it, if it is open, and removes its file. */
void listener_close(struct listener *listener);

/* Returns a watcher that does not own the socket, and that pauses while no descriptor is left. */
struct evconnlistener *listener_watch(const struct listener *listener, struct event_base *base,
                                      evconnlistener_cb accept, void *context);

/* Call this before a watcher is freed. */
void listener_unwatch(struct evconnlistener *watcher);
