#include "instances.h"

#include <string.h>

bool instances_init(struct instances *instances, const struct catalog *catalog,
                    const char *standard, struct error *error)
{
    *instances = (struct instances){catalog, algorithm_create(catalog, standard, error), {0}};
    return instances->standard != NULL;
}

void instances_free(struct instances *instances)
{
    algorithm_destroy(instances->standard);
    for (size_t i = 0; i < INSTANCES_MAX; i++)
        algorithm_destroy(instances->recent[i]);
}

void instances_stop(struct instances *instances)
{
    algorithm_stop(instances->standard);
    for (size_t i = 0; i < INSTANCES_MAX; i++)
        algorithm_stop(instances->recent[i]);
}

/* Puts `algorithm` first, in place of the entry at `index`. */
static struct algorithm *promote(struct instances *instances, size_t index,
                                 struct algorithm *algorithm)
{
    memmove(instances->recent + 1, instances->recent, index * sizeof *instances->recent);
    return instances->recent[0] = algorithm;
}

static struct algorithm *find(struct instances *instances, const char *text)
{
    if (strcmp(text, instances->standard->text) == 0)
        return instances->standard;
    for (size_t i = 0; i < INSTANCES_MAX && instances->recent[i]; i++) {
        if (strcmp(text, instances->recent[i]->text) == 0)
            return promote(instances, i, instances->recent[i]);
    }
    return NULL;
}

struct algorithm *instances_get(struct instances *instances, const char *text, struct error *error)
{
    struct algorithm *found = text ? find(instances, text) : instances->standard;
    if (found || !text)
        return found;
    struct algorithm *created = algorithm_create(instances->catalog, text, error);
    if (!created)
        return NULL;
    found = find(instances, created->text);
    algorithm_destroy(found ? created : instances->recent[INSTANCES_MAX - 1]);
    return found ? found : promote(instances, INSTANCES_MAX - 1, created);
}
