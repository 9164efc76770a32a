#include "network_remarks.h"

#include <ctype.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "log.h"
#include "notice.h"
#include "text.h"

static uint32_t find_part(uint32_t *parents, uint32_t node)
{
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

static void notice_parts(const struct network *network, const char *file)
{
    uint32_t *parents = xcalloc(network->node_count, sizeof *parents), parts = 1, apart = 0;
    for (uint32_t node = 0; node < network->node_count; node++)
        parents[node] = node;
    for (const struct link *link = network->links; link < network->links + network->link_count;
         link++)
        parents[find_part(parents, link->ends[0])] = find_part(parents, link->ends[1]);
    for (uint32_t node = 0, first = find_part(parents, 0); node < network->node_count; node++) {
        if (parents[node] == node && node != first) {
            parts++;
            apart = node;
        }
    }
    free(parents);
    if (parts > 1)
        log_info("%s is disconnected: it has %u separate parts, and nothing joins %s and %s", file,
                 parts, network->nodes[0].name, network->nodes[apart].name);
}

/* Copies a name without its spaces, and with the letters of ASCII and Latin-1 in lower case. */
static void fold(const char *name, char *out)
{
    unsigned char before = 0;
    for (const unsigned char *at = (const unsigned char *)name; *at; before = *at++) {
        if (before == 0xc3 && *at < 0x9f)
            *out++ = (char)(*at + 0x20);
        else if (*at != ' ')
            *out++ = (char)tolower(*at);
    }
    *out = '\0';
}

static void notice_like_names(const struct network *network, const char *file)
{
    json_t *first_names = must(json_object());
    struct notice alike = {0};
    for (uint32_t node = 0; node < network->node_count; node++) {
        const char *name = network->nodes[node].name;
        char folded[NAME_MAX_BYTES + 1];
        fold(name, folded);
        const char *first = json_string_value(json_object_get(first_names, folded));
        if (first)
            notice_add(&alike, "\"%s\" and \"%s\"", first, name);
        else
            json_object_set_new(first_names, folded, json_string(name));
    }
    json_decref(first_names);
    notice_log(&alike, file, "names that differ only in case or spaces are different nodes");
}

static int compare_ends(const void *left, const void *right)
{
    return memcmp(left, right, 2 * sizeof(uint32_t));
}

/* Links with names of their own are never joined, though they may be meant as single fibres. */
static void notice_doubled_links(const struct network *network, const char *file)
{
    uint32_t(*ends)[2] = xcalloc(network->link_count, sizeof *ends);
    for (uint32_t i = 0; i < network->link_count; i++)
        memcpy(ends[i], network->links[i].ends, sizeof *ends);
    qsort(ends, network->link_count, sizeof *ends, compare_ends);
    bool doubled = network->link_count > 0;
    for (uint32_t i = 0; doubled && i < network->link_count; i++) {
        const struct link *link = &network->links[i];
        uint32_t reverse[] = {link->ends[1], link->ends[0]};
        doubled = !link->one_way &&
                  bsearch(reverse, ends, network->link_count, sizeof *ends, compare_ends);
    }
    free(ends);
    if (doubled)
        log_info("%s has every link in both directions, and each has two fibres; if that is "
                 "twice too many, list each link once",
                 file);
}

void network_log_remarks(const struct network *network, const char *file)
{
    notice_like_names(network, file);
    notice_doubled_links(network, file);
    notice_parts(network, file);
}
