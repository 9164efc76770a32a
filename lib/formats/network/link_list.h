/* The links of a file, collected so that those listed once in each direction can be joined. */
#pragma once

#include "network.h"

struct listed_link {
    struct link link;  /* only fibres[0] is set; the list owns what it points to */
    char *risk_groups; /* separated by any of ";|, ", or NULL; the list owns it */
    size_t line;       /* 0 if unknown */
    struct listed_link *reverse;
};

/* A zeroed list is empty. */
struct link_list {
    struct listed_link *items;
    size_t count, capacity;
};

enum link_listing {
    /* Each item is a link, unless most have a reverse and some of those mirror each other exactly.
     * Then each pair is a link, and so is each item that is left. */
    LISTING_UNDIRECTED,
    /* Each item is a fibre; one without a reverse is a one-way link. */
    LISTING_DIRECTED,
    /* Like LISTING_UNDIRECTED. Items are also joined if every one has a reverse, and wherever two
     * mirror each other exactly or share a name. */
    LISTING_UNKNOWN,
};

/* Adds a copy of `item`, and of its strings. */
bool link_list_add(struct link_list *list, const struct listed_link *item, struct error *error);

/* Adds the links to `network`. Errors and notices name `file`. */
bool link_list_finish(struct link_list *list, enum link_listing listing, struct network *network,
                      const char *file, struct error *error);
void link_list_free(struct link_list *list);
