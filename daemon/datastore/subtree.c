#include "subtree.h"

#include <stdlib.h>

#include "known.h"
#include "xml.h"

/* The elements of a filter that apply to one node of the data. What any of them selects is kept. */
struct matches {
    const xmlNode **items;
    size_t count;
};

/* A node of the data. */
struct site {
    const char *name; /* without its module */
    const char *namespace;
    const struct lysc_node *schema; /* or NULL */
};

struct list_sieve {
    struct sieve sieve;
    struct site site;
    struct matches matches;
};

#define FOR_EACH_CHILD(each, parent)                                                               \
    for (const xmlNode *(each) = xmlFirstElementChild((xmlNode *)(parent)); (each);                \
         (each) = xmlNextElementSibling((xmlNode *)(each)))

static bool has_children(const xmlNode *element)
{
    return xmlFirstElementChild((xmlNode *)element) != NULL;
}

/* Without a namespace of its own, it inherits NETCONF's, and then stands for any. */
static bool is_for(const xmlNode *element, const struct site *site)
{
    const char *namespace = element->ns ? (const char *)element->ns->href : NETCONF_NAMESPACE;
    return xml_is_named(element, site->name) && !element->properties &&
           (text_same(namespace, NETCONF_NAMESPACE) || text_same(namespace, site->namespace));
}

static struct site site_of(const struct tree *tree, const struct site *parent, const char *member)
{
    const char *name = known_local_name(member);
    struct site site = {name, parent->namespace, schema_child(parent->schema, name)};
    if (name != member)
        site.namespace = schema_namespace(tree->yang, member, (size_t)(name - member - 1));
    if (!parent->name) {
        char path[128] = "/";
        text_append(path, sizeof path, "%s", member);
        site.schema = schema_find(tree->yang, path);
    }
    return site;
}

/* Returns NULL unless it is a content match node. The caller releases it. */
static json_t *wanted_content(const xmlNode *element)
{
    json_t *content = has_children(element) ? NULL : xml_content(element);
    if (json_string_length(content))
        return content;
    json_decref(content);
    return NULL;
}

static bool value_matches(const json_t *value, const char *wanted, const struct site *site)
{
    const char *text = json_string_value(value);
    if (json_is_boolean(value))
        return text_same(wanted, json_is_true(value) ? "true" : "false");
    if (text &&
        (site->schema ? schema_type(site->schema) == LY_TYPE_IDENT : known_is_identity(site->name)))
        return text_same(known_local_name(text), known_local_name(wanted));
    if (text && schema_type(site->schema) != LY_TYPE_DEC64)
        return text_same(text, wanted);
    char *end;
    double number = strtod(wanted, &end);
    return !*end && (text ? strtod(text, NULL) == number
                          : json_is_integer(value) && (double)json_integer_value(value) == number);
}

static bool has_content(const struct tree *tree, const json_t *object, const struct site *parent,
                        const xmlNode *element, const char *wanted)
{
    const char *member;
    json_t *value;
    json_object_foreach ((json_t *)object, member, value) {
        if (!xml_is_named(element, known_local_name(member)))
            continue;
        struct site site = site_of(tree, parent, member);
        bool found = value_matches(value, wanted, &site);
        for (size_t i = 0; i < json_array_size(value); i++)
            found |= value_matches(json_array_get(value, i), wanted, &site);
        return found && is_for(element, &site);
    }
    return false;
}

/* How much of a container or an entry one element of the filter selects. */
enum share {
    NOTHING,
    PARTS,
    ALL
};

static enum share judge(const struct tree *tree, const json_t *object, const struct site *site,
                        const xmlNode *element)
{
    enum share share = ALL;
    FOR_EACH_CHILD(child, element)
    {
        json_t *wanted = wanted_content(child);
        bool fails = wanted && !has_content(tree, object, site, child, json_string_value(wanted));
        share = wanted ? share : PARTS;
        json_decref(wanted);
        if (fails)
            return NOTHING;
    }
    return share;
}

static json_t *select_node(struct tree *tree, json_t *value, const struct site *site,
                           struct matches matches, bool is_entry);

static json_t *select_members(struct tree *tree, json_t *object, const struct site *parent,
                              struct matches parents, size_t keys)
{
    size_t most = 0, index = 0;
    for (size_t i = 0; i < parents.count; i++)
        most += xmlChildElementCount((xmlNode *)parents.items[i]);
    struct matches matches = {xcalloc(most + 1, sizeof(void *)), 0};
    json_t *kept = json_object(), *value;
    bool selects_any = false;
    const char *member;
    json_object_foreach (object, member, value) {
        struct site site = site_of(tree, parent, member);
        matches.count = 0;
        for (size_t i = 0; i < parents.count; i++) {
            FOR_EACH_CHILD(child, parents.items[i])
            {
                if (is_for(child, &site))
                    matches.items[matches.count++] = child;
            }
        }
        json_t *selected = matches.count ? select_node(tree, value, &site, matches, false) : NULL;
        selects_any |= selected != NULL;
        if (selected || index < keys)
            json_object_set_new(kept, member, selected ? selected : json_incref(value));
        index++;
    }
    free(matches.items);
    if (selects_any)
        return kept;
    json_decref(kept);
    return NULL;
}

static json_t *select_object(struct tree *tree, json_t *object, const struct site *site,
                             struct matches matches, bool is_entry)
{
    struct matches partial = {xcalloc(matches.count, sizeof(void *)), 0};
    bool all = false;
    for (size_t i = 0; !all && i < matches.count; i++) {
        enum share share = judge(tree, object, site, matches.items[i]);
        all = share == ALL;
        if (share == PARTS)
            partial.items[partial.count++] = matches.items[i];
    }
    json_t *selected = all ? json_incref(object) : NULL;
    if (!all && partial.count)
        selected = select_members(tree, object, site, partial,
                                  is_entry ? schema_key_count(site->schema, object) : 0);
    free(partial.items);
    return selected;
}

static json_t *select_leaf(json_t *value, const struct site *site, struct matches matches)
{
    bool selected = false;
    for (size_t i = 0; !selected && i < matches.count; i++) {
        json_t *wanted = wanted_content(matches.items[i]);
        selected = wanted ? value_matches(value, json_string_value(wanted), site)
                          : !has_children(matches.items[i]);
        json_decref(wanted);
    }
    return selected ? json_incref(value) : NULL;
}

static json_t *sift(const struct sieve *sieve, struct tree *tree, json_t *entry)
{
    const struct list_sieve *own = (const struct list_sieve *)sieve;
    json_t *selected = select_object(tree, entry, &own->site, own->matches, true);
    json_decref(entry);
    return selected;
}

/* If every match gives the key, no other entry need be built. */
static void narrow_by_keys(struct tree *tree, struct lazy lazy, struct list_sieve *own)
{
    const char *key = own->site.schema ? lysc_node_child(own->site.schema)->name : "uuid";
    uint64_t *numbers = arena_alloc(&tree->lasting, own->matches.count * sizeof *numbers);
    for (size_t i = 0; i < own->matches.count; i++) {
        const xmlNode *element = xml_child(own->matches.items[i], key);
        json_t *wanted = element && lazy.list->find ? wanted_content(element) : NULL;
        if (!wanted)
            return;
        numbers[i] = lazy_find(tree, lazy, json_string_value(wanted));
        json_decref(wanted);
    }
    own->sieve.only = numbers;
    own->sieve.only_count = own->matches.count;
}

static json_t *select_lazily(struct tree *tree, struct lazy lazy, const struct site *site,
                             struct matches matches)
{
    struct list_sieve own = {{.sift = sift}, *site, matches};
    own.site.name = arena_printf(&tree->lasting, "%s", site->name);
    own.matches.items = arena_copy(&tree->lasting, matches.items, matches.count * sizeof(void *));
    narrow_by_keys(tree, lazy, &own);
    lazy.sieve = arena_copy(&tree->lasting, &own, sizeof own);
    return lazy_next(tree, lazy, 0) ? tree_add_lazy(tree, lazy) : NULL;
}

/* Returns NULL if nothing is selected. */
static json_t *select_node(struct tree *tree, json_t *value, const struct site *site,
                           struct matches matches, bool is_entry)
{
    struct lazy lazy = tree_list_of(tree, value);
    if (lazy.list)
        return select_lazily(tree, lazy, site, matches);
    if (json_is_object(value))
        return select_object(tree, value, site, matches, is_entry);
    if (!json_is_array(value))
        return select_leaf(value, site, matches);
    json_t *kept = json_array();
    for (size_t i = 0; i < json_array_size(value); i++)
        json_array_append_new(kept,
                              select_node(tree, json_array_get(value, i), site, matches, true));
    if (json_array_size(kept))
        return kept;
    json_decref(kept);
    return NULL;
}

json_t *subtree_select(struct tree *tree, json_t *data, const xmlNode *filter)
{
    json_t *selected =
        select_members(tree, data, &(struct site){0}, (struct matches){&filter, 1}, 0);
    json_decref(data);
    return selected ? selected : json_object();
}
