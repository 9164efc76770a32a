/* The data is written at once, with a hole for each lazy list. The holes are filled as the text is
 * given out, by entries that are each written in the same way. */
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
    bool is_state; /* is set only without a schema */
};

struct hole {
    size_t offset; /* in the text */
    struct lazy lazy;
    struct place place;
    uint64_t last;
    bool opened;
};

struct text {
    char *bytes;
    size_t size, capacity;
};

/* The whole, or an entry. */
struct frame {
    json_t *value; /* which has the names of the holes */
    struct text outline;
    struct hole *holes;
    size_t hole_count, hole_capacity, holes_filled, given;
};

struct encoder {
    struct encoding how;
    char *name;
    struct frame frames[3]; /* the whole, an entry, and an entry within that */
    size_t depth;
};

static struct frame *top_frame(struct encoder *encoder)
{
    return &encoder->frames[encoder->depth - 1];
}

static void put_bytes(struct encoder *encoder, const char *bytes, size_t size)
{
    struct text *out = &top_frame(encoder)->outline;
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
    return place->schema ? schema_type(place->schema) == LY_TYPE_IDENT
                         : known_is_identity(place->name);
}

static bool is_default(const struct lysc_node *schema, const json_t *value)
{
    const struct lyd_value *usual = schema && schema->nodetype == LYS_LEAF
                                        ? ((const struct lysc_node_leaf *)schema)->dflt
                                        : NULL;
    if (!usual)
        return false;
    const char *canonical = lyd_value_get_canonical(schema->module->ctx, usual);
    if (json_is_string(value))
        return text_same(canonical, json_string_value(value));
    if (!json_is_integer(value))
        return text_same(canonical, json_is_true(value) ? "true" : "false");
    char text[32];
    snprintf(text, sizeof text, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    return text_same(canonical, text);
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
    const json_t *fields = json_object_get(parent->fields, known_local_name(name));
    /* What `fields` selects has depth 1, as have its ancestors. */
    *child = (struct place){name, NULL, json_is_object(fields) ? fields : NULL,
                            parent->fields ? 1 : parent->depth + 1, parent->is_state};
    if (filter->content || filter->depth || filter->fields || filter->trims_defaults ||
        encoder->how.xml)
        child->schema = schema_child(parent->schema, name);
    const struct tree *tree = encoder->how.tree;
    const struct tree_top *top = tree && !parent->schema && strchr(name, ':')
                                     ? resource_find_top(tree->datastore, name)
                                     : NULL;
    if (top) {
        child->schema = resource_top_schema(tree, top);
        child->is_state = top->is_state;
    }
    if ((parent->fields && !fields) || (filter->depth && child->depth > filter->depth))
        return false;
    if (!filter->content)
        return true;
    if (!child->schema) {
        child->is_state |= known_is_state(parent->name, name);
        return filter->content == CONTENT_CONFIG
                   ? !child->is_state
                   : child->is_state || known_has_state(parent->name, name);
    }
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
        struct tree *tree = encoder->how.tree;
        index++;
        if (!kept || (encoder->how.filter.trims_defaults && is_default(child.schema, value)) ||
            (json_is_real(value) && !lazy_next(tree, tree_list_of(tree, value), 0)))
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
        put(encoder, known_local_name(place->name));
        put_namespace(encoder, place->name, false);
        if (json_is_string(value) && is_identity(place))
            put_namespace(encoder, json_string_value(value), true);
        put(encoder, ">");
    }
    if (json_is_object(value)) {
        put(encoder, xml ? "" : "{");
        put_members(encoder, place, value, is_entry ? schema_key_count(place->schema, value) : 0);
        put(encoder, xml ? "" : "}");
    } else {
        put_scalar(encoder, value);
    }
    if (xml) {
        put(encoder, "</");
        put(encoder, known_local_name(place->name));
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
        struct frame *frame = top_frame(encoder);
        RESERVE(frame->holes, frame->hole_capacity, frame->hole_count + 1);
        frame->holes[frame->hole_count++] = (struct hole){
            frame->outline.size, tree_list_of(encoder->how.tree, value), .place = *place};
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        put(encoder, i && !xml ? "," : "");
        put_instance(encoder, place, json_array_get(value, i), true);
    }
    put(encoder, xml ? "" : "]");
}

static void push_frame(struct encoder *encoder, json_t *value)
{
    struct frame *frame = &encoder->frames[encoder->depth++];
    frame->value = value;
    frame->outline.size = frame->hole_count = frame->holes_filled = frame->given = 0;
}

static void pop_frame(struct encoder *encoder)
{
    json_decref(encoder->frames[--encoder->depth].value);
}

/* Without their parent, its members must each name its module. */
static json_t *qualify_members(const char *parent, json_t *object)
{
    json_t *qualified = json_object(), *value;
    const char *name;
    json_object_foreach (object, name, value) {
        char full[256];
        snprintf(full, sizeof full, "%.*s%s",
                 strchr(name, ':') ? 0 : (int)(known_local_name(parent) - parent), parent, name);
        json_object_set(qualified, full, value);
    }
    json_decref(object);
    return qualified;
}

static struct encoder *start(const struct encoding *encoding, const char *name, json_t *value,
                             const struct lysc_node *schema)
{
    struct encoder *encoder = xmalloc(sizeof *encoder);
    *encoder = (struct encoder){*encoding, .name = xstrdup(name)};
    if (encoding->bare && encoding->xml)
        value = qualify_members(name, value);
    push_frame(encoder, value);
    struct place top = {encoder->name, schema, encoding->filter.fields, 1, encoding->is_state};
    if (encoding->bare && encoding->xml) {
        put_members(encoder, &top, value, 0);
    } else if (encoding->bare) {
        put_instance(encoder, &top, json_array_get(value, 0), true);
    } else {
        put(encoder, encoding->xml ? "" : "{");
        put_node(encoder, &top, value);
        put(encoder, encoding->xml ? "" : "}");
    }
    put(encoder, "");
    return encoder;
}

static void destroy(void *context)
{
    struct encoder *encoder = context;
    while (encoder->depth)
        pop_frame(encoder);
    for (size_t i = 0; i < COUNT_OF(encoder->frames); i++) {
        free(encoder->frames[i].outline.bytes);
        free(encoder->frames[i].holes);
    }
    json_decref(encoder->how.filter.fields);
    if (encoder->how.tree)
        tree_free(encoder->how.tree);
    free(encoder->name);
    free(encoder);
}

/* Begins the next entry of a hole. Returns false if the list has ended. */
static bool fill(struct encoder *encoder, struct hole *hole)
{
    hole->last = lazy_next(encoder->how.tree, hole->lazy, hole->last);
    json_t *entry = hole->last ? lazy_build(encoder->how.tree, hole->lazy, hole->last) : NULL;
    if (entry) {
        push_frame(encoder, entry);
        put(encoder, hole->opened && !encoder->how.xml ? "," : "");
        put_instance(encoder, &hole->place, entry, true);
        hole->opened = true;
    }
    return hole->last != 0;
}

static bool produce(void *context, struct evbuffer *out)
{
    struct encoder *encoder = context;
    double deadline = clock_seconds() + PIECE_S;
    size_t most = evbuffer_get_length(out) + PIECE_BYTES;
    while (encoder->depth) {
        struct frame *frame = top_frame(encoder);
        bool last = frame->holes_filled == frame->hole_count;
        size_t until = last ? frame->outline.size : frame->holes[frame->holes_filled].offset;
        evbuffer_add(out, frame->outline.bytes + frame->given, until - frame->given);
        frame->given = until;
        if (last)
            pop_frame(encoder);
        else if (evbuffer_get_length(out) >= most || clock_seconds() >= deadline)
            return false;
        else if (!fill(encoder, &frame->holes[frame->holes_filled]))
            frame->holes_filled++;
    }
    if (!(encoder->how.bare && encoder->how.xml))
        evbuffer_add(out, "\n", 1);
    return true;
}

void encode_whole(const struct encoding *encoding, const char *name, json_t *value,
                  struct evbuffer *out)
{
    struct encoder *encoder = start(encoding, name, value, NULL);
    evbuffer_add(out, encoder->frames->outline.bytes, encoder->frames->outline.size);
    destroy(encoder);
}

struct producer encode_in_pieces(const struct encoding *encoding, const char *name, json_t *value,
                                 const struct lysc_node *schema)
{
    return (struct producer){produce, destroy, start(encoding, name, value, schema)};
}
