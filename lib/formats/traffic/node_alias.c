#include "node_alias.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "alloc.h"

static const char *const prefixes[] = {"roadm", "ROADM", "Roadm",      "trx",
                                       "TRX",   "Trx",   "transceiver"};

#define SEPARATORS " _-"

static const char *without_prefix(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        size_t length = strlen(prefixes[i]);
        if (strncasecmp(name, prefixes[i], length) == 0 && strspn(name + length, SEPARATORS))
            return name + length + 1;
    }
    return name;
}

/* Returns the name of the node that `name` stands for, or else `name`. */
static const char *resolve(const struct network *network, const char *name)
{
    if (network_find_node(network, name, NULL) != NO_INDEX)
        return name;
    const char *site = without_prefix(name);
    if (network_find_node(network, site, NULL) != NO_INDEX)
        return site;
    const char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        for (const char *separator = SEPARATORS; *separator; separator++) {
            char alias[512];
            snprintf(alias, sizeof alias, "%s%c%s", prefixes[i], *separator, site);
            uint32_t node = network_find_node(network, alias, NULL);
            if (node != NO_INDEX && found)
                return name;
            if (node != NO_INDEX)
                found = network->nodes[node].name;
        }
    }
    return found ? found : name;
}

bool node_alias_find_ends(struct demand *demand, const struct network *network, const char *source,
                          const char *destination, struct error *error)
{
    demand->source = network_find_node(network, source, NULL);
    demand->destination = network_find_node(network, destination, NULL);
    return (demand->source != NO_INDEX && demand->destination != NO_INDEX) ||
           demand_find_ends(demand, network, resolve(network, source),
                            resolve(network, destination), error);
}
