/* Copies of networks that keep the indexes of another. */
#include "network_change.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"

struct network *network_copy(const struct network *network, struct error *error)
{
    struct network *copy = network_create(network->name, network->description);
    copy->equipment = xstrdup(network->equipment);
    bool ok = true;
    for (uint32_t i = 0; ok && i < network->node_count; i++)
        ok = network->nodes[i].removed || network_put_node(copy, i, &network->nodes[i], error);
    for (uint32_t i = 0; ok && i < network->link_count; i++)
        ok = network->links[i].removed || network_put_link(copy, i, &network->links[i], error);
    if (ok)
        return copy;
    network_destroy(copy);
    return NULL;
}

struct alignment {
    const struct network *running, *wanted;
    struct network *aligned;
    uint32_t *node_at; /* by node of `wanted`: its index in `aligned` */
};

static bool put_nodes(struct alignment *job, struct error *error)
{
    uint32_t unused = 0;
    for (uint32_t i = 0; i < job->wanted->node_count; i++) {
        const struct node *node = &job->wanted->nodes[i];
        if (node->removed)
            continue;
        uint32_t index = network_find_node(job->running, node->name, NULL);
        while (index == NO_INDEX && network_has_node(job->running, unused))
            unused++;
        job->node_at[i] = index == NO_INDEX ? unused++ : index;
        if (!network_put_node(job->aligned, job->node_at[i], node, error))
            return false;
    }
    return true;
}

static bool has_link_named(const struct network *network, const char *name)
{
    uint32_t link = network_find_link(network, name, NULL);
    return link != NO_INDEX && strcmp(network->links[link].name, name) == 0;
}

/* Returns the index of the running link that `link` is, having turned it that one's way; or
 * NO_INDEX. */
static uint32_t match_link(const struct alignment *job, struct link *link)
{
    uint32_t index = network_find_link(job->running, link->name, NULL);
    if (index == NO_INDEX)
        return NO_INDEX;
    const struct link *old = &job->running->links[index];
    if (strcmp(old->name, link->name) != 0 && has_link_named(job->wanted, old->name))
        return NO_INDEX; /* it was found as B--A for A--B, and there are both */

    bool same_way = old->ends[0] == link->ends[0] && old->ends[1] == link->ends[1];
    bool other_way = old->ends[0] == link->ends[1] && old->ends[1] == link->ends[0];
    if (!same_way && (!other_way || link->one_way))
        return NO_INDEX;
    if (other_way) {
        struct link turned = *link;
        for (int end = 0; end < 2; end++) {
            link->ends[end] = turned.ends[1 - end];
            link->fibres[end] = turned.fibres[1 - end];
        }
    }
    link->name = old->name;
    return index;
}

static bool put_links(struct alignment *job, struct error *error)
{
    uint32_t unused = 0;
    for (uint32_t i = 0; i < job->wanted->link_count; i++) {
        struct link link = job->wanted->links[i];
        if (link.removed)
            continue;
        link.ends[0] = job->node_at[link.ends[0]];
        link.ends[1] = job->node_at[link.ends[1]];
        uint32_t index = match_link(job, &link);
        while (index == NO_INDEX && network_has_link(job->running, unused))
            unused++;
        if (!network_put_link(job->aligned, index == NO_INDEX ? unused++ : index, &link, error))
            return false;
    }
    return true;
}

struct network *network_align(const struct network *running, const struct network *wanted,
                              struct error *error)
{
    struct alignment job = {running, wanted, network_create(wanted->name, wanted->description),
                            xcalloc(wanted->node_count, sizeof *job.node_at)};
    job.aligned->equipment = xstrdup(wanted->equipment);
    bool ok = put_nodes(&job, error) && put_links(&job, error);
    free(job.node_at);
    if (ok)
        return job.aligned;
    network_destroy(job.aligned);
    return NULL;
}
