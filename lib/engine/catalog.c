#include "catalog.h"

#include <string.h>

#include "text.h"

const struct catalog_entry *catalog_lookup(const struct catalog *catalog, const char *name)
{
    const struct catalog_entry *found = NULL;
    for (size_t i = 0; i < catalog->count && (!found || found->refusal); i++) {
        if (strcmp(catalog->entries[i].name, name) == 0)
            found = &catalog->entries[i];
    }
    return found;
}

const struct catalog_entry *catalog_open(const struct catalog *catalog, size_t index)
{
    struct catalog_entry *entry = &catalog->entries[index];
    if (entry->open) {
        entry->open(entry);
        entry->open = NULL;
    }
    return entry;
}

const struct catalog_entry *catalog_find(const struct catalog *catalog, const char *name,
                                         struct error *error)
{
    const struct catalog_entry *entry = catalog_lookup(catalog, name);
    if (entry && !catalog_open(catalog, (size_t)(entry - catalog->entries))->refusal)
        return entry;
    char known[768] = "";
    for (size_t i = 0; i < catalog->count; i++) {
        if (!catalog->entries[i].refusal)
            text_append_item(known, sizeof known, catalog->entries[i].name);
    }
    if (entry)
        error_set(error, ERROR_PLUGIN, "%s", entry->refusal);
    else
        error_set(error, ERROR_INVALID, "no %s \"%.60s\"; there are %s",
                  catalog->of_planners ? "method" : "algorithm", name, known);
    return NULL;
}
