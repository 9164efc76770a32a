/* The data is written at once, with a hole for each lazy list. The holes are filled as the text is
 * given out. */
#include "encode.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"

enum {
    PIECE_BYTES = 256 << 10
};

static const double PIECE_S = 0.004;

/* A node that is being written. */
struct place {
    const char *name; /* with its module where that changes */
    const struct lysc_node *schema;
    const json_t *fields;
    unsigned depth;
};

struct hole {
    size_t offset; /* in the text */
    const struct lazy_list *list;
    struct place place;
    uint64_t last;
    bool opened;
};

struct text {
    char *bytes;
    size_t size, capacity;
};

struct encoder {
    struct encoding how;
    json_t *value;
    char *name;
    struct text outline, entries, *out;
    struct hole *holes;
    size_t hole_count, hole_capacity, holes_filled, given;
};

static void put_bytes(struct encoder *encoder, const char *bytes, size_t size)
{
    struct text *out = encoder->out;
    if (!out->bytes || out->size + size >= out->capacity)
        RESERVE(out->bytes, out->capacity, out->size + size + 1);
    memcpy(out->bytes + out->size, bytes, size);
    out->size += size;
}

static void put(struct encoder *encoder, const char *text)
{
    put_bytes(encoder, text, strlen(text));
}

/* Strings have passed schema_string, so these are their only control characters. */
static void put_escaped(struct encoder *encoder, const char *text)
{
    while (*text) {
        size_t plain = strcspn(text, encoder->how.xml ? "<>&\t\n\r" : "\"\\\t\n\r");
        put_bytes(encoder, text, plain);
        text += plain;
        char escape[16] = "";
        if (*text)
            snprintf(escape, sizeof escape, encoder->how.xml ? "&#%d;" : "\\u%04x", *text++);
        put(encoder, escape);
    }
}

static void put_scalar(struct encoder *encoder, const json_t *value)
{
    const char *quote = encoder->how.xml ? "" : "\"";
    char digits[32];
    if (json_is_string(value)) {
        put(encoder, quote);
        put_escaped(encoder, json_string_value(value));
        put(encoder, quote);
    } else if (json_is_integer(value)) {
        put_bytes(encoder, digits,
                  (size_t)snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT,
                                   json_integer_value(value)));
    } else if (!json_is_null(value)) {
        put(encoder, json_is_true(value) ? "true" : "false");
    } else if (!encoder->how.xml) {
        put(encoder, "null");
    }
}

static void put_namespace(struct encoder *encoder, const char *qualified, bool as_prefix)
{
    size_t length = strcspn(qualified, ":");
    const char *namespace =
        qualified[length] ? schema_namespace(encoder->how.yang, qualified, length) : NULL;
    if (!namespace)
        return;
    put(encoder, as_prefix ? " xmlns:" : " xmlns");
    put_bytes(encoder, qualified, as_prefix ? length : 0);
    put(encoder, "=\"");
    put(encoder, namespace);
    put(encoder, "\"");
}

static bool is_identity(const struct place *place)
{
    if (!place->schema)
        return text_ends_with(place->name, "-qualifier");
    return place->schema->nodetype == LYS_LEAF &&
           ((const struct lysc_node_leaf *)place->schema)->type->basetype == LY_TYPE_IDENT;
}

static bool has_state(const struct lysc_node *schema)
{
    for (const struct lysc_node *child = lysc_node_child(schema); child; child = child->next) {
        if (has_state(child))
            return true;
    }
    return schema->flags & LYS_CONFIG_R;
}

/* Finds the place of a member. Returns whether the filter keeps it. */
static bool enter(const struct encoder *encoder, const struct place *parent, const char *name,
                  struct place *child)
{
    const struct filter *filter = &encoder->how.filter;
    const json_t *fields = json_object_get(parent->fields, schema_local_name(name));
    /* What `fields` selects has depth 1, as have its ancestors. */
    *child = (struct place){name, NULL, json_is_object(fields) ? fields : NULL,
                            parent->fields ? 1 : parent->depth + 1};
    if (filter->content || filter->depth || filter->fields || encoder->how.xml)
        child->schema = schema_child(parent->schema, name);
    const struct tree *tree = encoder->how.tree;
    const struct tree_top *top =
        tree && !parent->schema ? resource_find_top(tree->datastore, name) : NULL;
    if (top)
        child->schema = resource_top_schema(tree, top);
    if ((parent->fields && !fields) || (filter->depth && child->depth > filter->depth))
        return false;
    if (!filter->content || !child->schema)
        return true;
    return filter->content == CONTENT_CONFIG ? !(child->schema->flags & LYS_CONFIG_R)
                                             : has_state(child->schema);
}

static void put_node(struct encoder *encoder, const struct place *place, json_t *value);

/* The first `keys` members are always written. */
static void put_members(struct encoder *encoder, const struct place *place, json_t *object,
                        size_t keys)
{
    const char *name, *separator = "";
    json_t *value;
    size_t index = 0;
    json_object_foreach (object, name, value) {
        struct place child;
        bool kept = enter(encoder, place, name, &child) || index < keys;
        const struct lazy_list *lazy =
            encoder->how.tree ? tree_list_of(encoder->how.tree, value) : NULL;
        index++;
        if (!kept || (lazy && !lazy->next(encoder->how.tree, 0)))
            continue;
        put(encoder, separator);
        separator = encoder->how.xml ? "" : ",";
        put_node(encoder, &child, value);
    }
}

/* One container, leaf or entry. */
static void put_instance(struct encoder *encoder, const struct place *place, json_t *value,
                         bool is_entry)
{
    bool xml = encoder->how.xml;
    if (xml) {
        put(encoder, "<");
        put(encoder, schema_local_name(place->name));
        put_namespace(encoder, place->name, false);
        if (json_is_string(value) && is_identity(place))
            put_namespace(encoder, json_string_value(value), true);
        put(encoder, ">");
    }
    if (json_is_object(value)) {
        put(encoder, xml ? "" : "{");
        put_members(encoder, place, value,
                    is_entry ? schema_key_count(place->schema, place->name) : 0);
        put(encoder, xml ? "" : "}");
    } else {
        put_scalar(encoder, value);
    }
    if (xml) {
        put(encoder, "</");
        put(encoder, schema_local_name(place->name));
        put(encoder, ">");
    }
}

static void put_node(struct encoder *encoder, const struct place *place, json_t *value)
{
    bool xml = encoder->how.xml;
    if (!xml) {
        put(encoder, "\"");
        put(encoder, place->name);
        put(encoder, "\":");
    }
    if (!json_is_array(value) && !json_is_real(value)) {
        put_instance(encoder, place, value, false);
        return;
    }
    put(encoder, xml ? "" : "[");
    if (json_is_real(value)) {
        RESERVE(encoder->holes, encoder->hole_capacity, encoder->hole_count + 1);
        encoder->holes[encoder->hole_count++] = (struct hole){
            encoder->out->size, tree_list_of(encoder->how.tree, value), .place = *place};
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        put(encoder, i && !xml ? "," : "");
        put_instance(encoder, place, json_array_get(value, i), true);
    }
    put(encoder, xml ? "" : "]");
}

static struct encoder *start(const struct encoding *encoding, const char *name, json_t *value,
                             const struct lysc_node *schema)
{
    struct encoder *encoder = xmalloc(sizeof *encoder);
    *encoder = (struct encoder){*encoding, value, xstrdup(name), .out = &encoder->outline};
    struct place top = {encoder->name, schema, encoding->filter.fields, 1};
    if (encoding->bare && !encoding->xml) {
        put_instance(encoder, &top, json_array_get(value, 0), true);
    } else {
        put(encoder, encoding->xml ? "" : "{");
        put_node(encoder, &top, value);
        put(encoder, encoding->xml ? "" : "}");
    }
    encoder->out = &encoder->entries;
    return encoder;
}

static void destroy(void *context)
{
    struct encoder *encoder = context;
    json_decref(encoder->value);
    json_decref(encoder->how.filter.fields);
    if (encoder->how.tree)
        arena_free(&encoder->how.tree->scratch);
    free(encoder->name);
    free(encoder->outline.bytes);
    free(encoder->entries.bytes);
    free(encoder->holes);
    free(encoder);
}

/* Returns whether the list has ended. */
static bool fill(struct encoder *encoder, struct hole *hole, double deadline)
{
    struct tree *tree = encoder->how.tree;
    while (encoder->entries.size < PIECE_BYTES && clock_seconds() < deadline) {
        hole->last = hole->list->next(tree, hole->last);
        if (!hole->last)
            return true;
        json_t *entry = hole->list->build(tree, hole->last);
        put(encoder, hole->opened && !encoder->how.xml ? "," : "");
        put_instance(encoder, &hole->place, entry, true);
        json_decref(entry);
        hole->opened = true;
    }
    return false;
}

static bool produce(void *context, struct evbuffer *out)
{
    struct encoder *encoder = context;
    double deadline = clock_seconds() + PIECE_S;
    bool last = false;
    for (encoder->entries.size = 0; !last; encoder->holes_filled++) {
        last = encoder->holes_filled == encoder->hole_count;
        size_t until = last ? encoder->outline.size : encoder->holes[encoder->holes_filled].offset;
        put_bytes(encoder, encoder->outline.bytes + encoder->given, until - encoder->given);
        encoder->given = until;
        if (!last && !fill(encoder, &encoder->holes[encoder->holes_filled], deadline))
            break;
    }
    put(encoder, last ? "\n" : "");
    evbuffer_add(out, encoder->entries.bytes, encoder->entries.size);
    return last;
}

void encode_whole(const struct encoding *encoding, const char *name, json_t *value,
                  struct evbuffer *out)
{
    struct encoder *encoder = start(encoding, name, value, NULL);
    evbuffer_add(out, encoder->outline.bytes, encoder->outline.size);
    destroy(encoder);
}

struct producer encode_in_pieces(const struct encoding *encoding, const char *name, json_t *value,
                                 const struct lysc_node *schema)
{
    return (struct producer){produce, destroy, start(encoding, name, value, schema)};
}
