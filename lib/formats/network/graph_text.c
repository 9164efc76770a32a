/* Graph documents from the text formats: GML, SNDlib's native format, and the edge lists of
 * optical-rl-gym. */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "network_readers.h"
#include "text.h"

enum {
    GML_MAX_DEPTH = 100
};

/* Cuts text into words, quoted strings and brackets. "#" starts a comment. */
struct lexer {
    const char *at, *brackets;
    size_t line;
    const char *token;
    size_t size; /* 0 at the end */
};

static bool advance(struct lexer *lexer)
{
    const char *at = lexer->at;
    while (*at && strchr(" \t\n#", *at)) {
        lexer->line += *at == '\n';
        at = *at == '#' ? strchrnul(at, '\n') : at + 1;
    }
    lexer->token = at;
    if (*at == '"') {
        for (at++; *at && *at != '"'; at++)
            lexer->line += *at == '\n';
        at += *at == '"';
    } else if (*at && strchr(lexer->brackets, *at)) {
        at++;
    } else {
        while (*at && !strchr(" \t\n", *at) && !strchr(lexer->brackets, *at))
            at++;
    }
    lexer->size = (size_t)(at - lexer->token);
    lexer->at = at;
    return lexer->size != 0;
}

static bool token_is(const struct lexer *lexer, const char *word)
{
    return lexer->size == strlen(word) && strncasecmp(lexer->token, word, lexer->size) == 0;
}

static json_t *token_value(const struct lexer *lexer)
{
    return json_stringn(lexer->token, lexer->size);
}

/* Takes over `graph`, and returns it if `ok`. */
static json_t *finish(json_t *graph, bool ok, const struct lexer *lexer, const char *file,
                      struct error *error)
{
    if (ok)
        return graph;
    error_prefix(error, "%s:%zu", file, lexer->line);
    json_decref(graph);
    return NULL;
}

/* ---- GML */

/* Reads an entity like &amp; or &#252;. Returns 0 if `text` starts with none. */
static unsigned long read_entity(const char *text, const char **end)
{
    static const char *const names[] = {"&&amp;", "\"&quot;", "<&lt;", ">&gt;", "'&apos;"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (text_starts_with(text, names[i] + 1)) {
            *end = text + strlen(names[i] + 1);
            return (unsigned char)names[i][0];
        }
    }
    if (!text_starts_with(text, "&#"))
        return 0;
    char *stop;
    unsigned long code = strtoul(text + 2 + (text[2] == 'x'), &stop, text[2] == 'x' ? 16 : 10);
    *end = stop + 1;
    return *stop == ';' && code < 0x110000 && (code < 0xd800 || code > 0xdfff) ? code : 0;
}

static json_t *gml_value(const struct lexer *lexer)
{
    if (*lexer->token != '"')
        return token_value(lexer);
    char *text = must(strndup(lexer->token + 1, lexer->size - 1)), *out = text;
    *strchrnul(text, '"') = '\0';
    for (const char *at = text, *end = NULL; *at;) {
        unsigned long code = read_entity(at, &end);
        if (!code) {
            *out++ = *at++;
            continue;
        }
        int more = (code > 0x7f) + (code > 0x7ff) + (code > 0xffff);
        *out++ = (char)((more ? 0xff80U >> more : 0) | code >> 6 * more);
        while (more--)
            *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
        at = end;
    }
    json_t *value = json_stringn(text, (size_t)(out - text));
    free(text);
    return value;
}

struct gml {
    struct lexer lexer;
    json_t *graph, *item; /* the node or edge being read, or NULL */
    int depth;
};

/* Reads what follows a key. Values deeper than a node's own, like its graphics, are passed over. */
static bool read_gml_pair(struct gml *gml, struct error *error)
{
    struct lexer key = gml->lexer, *lexer = &gml->lexer;
    if (!advance(lexer) || token_is(lexer, "]") || token_is(&key, "["))
        return fail(error, ERROR_INVALID, "\"%.*s\" has no value",
                    (int)(key.size < 60 ? key.size : 60), key.token);
    if (token_is(lexer, "[")) {
        if (++gml->depth > GML_MAX_DEPTH)
            return fail(error, ERROR_LIMIT, "lists are nested deeper than the limit of %d",
                        GML_MAX_DEPTH);
        bool node = token_is(&key, "node");
        if (gml->depth == 2)
            gml->item = node || token_is(&key, "edge")
                            ? graph_add(gml->graph, node ? "nodes" : "links", key.line)
                            : NULL;
    } else if (gml->depth == 2 && gml->item) {
        json_object_setn_new(gml->item, key.token, key.size, gml_value(lexer));
    } else if (gml->depth == 1 && token_is(&key, "directed")) {
        json_object_set_new(gml->graph, "directed", json_boolean(!token_is(lexer, "0")));
    } else if (gml->depth == 1) {
        json_object_setn_new(json_object_get(gml->graph, "graph"), key.token, key.size,
                             gml_value(lexer));
    }
    return true;
}

json_t *graph_from_gml(const char *text, const char *file, struct error *error)
{
    struct gml gml = {{text, "[]", .line = 1}, .graph = graph_create("a graph in GML")};
    bool ok = true;
    while (ok && advance(&gml.lexer)) {
        if (!token_is(&gml.lexer, "]"))
            ok = read_gml_pair(&gml, error);
        else if (--gml.depth < 0)
            ok = fail(error, ERROR_INVALID, "this \"]\" closes nothing");
    }
    ok = ok && (!gml.depth || fail(error, ERROR_INVALID, "the file ends before its last \"]\""));
    return finish(gml.graph, ok, &gml.lexer, file, error);
}

/* ---- Formats with one item on each line */

/* Reads the rest of the line into `item`, as the words of `pattern`: a bracket stands for itself,
 * "_" for anything, and any other word names an attribute. Returns how many matched. */
static size_t read_line(struct lexer *lexer, const char *pattern, json_t *item)
{
    struct lexer wanted = {pattern, "()", .line = 1};
    size_t matched = 0;
    bool matching = true;
    for (size_t line = lexer->line; lexer->size && lexer->line == line; advance(lexer)) {
        matching = matching && advance(&wanted);
        bool bracket = matching && (strchr("()", *wanted.token) || strchr("()", *lexer->token));
        matching = matching && (!bracket || *wanted.token == *lexer->token);
        if (matching && !bracket && !token_is(&wanted, "_"))
            json_object_setn_new(item, wanted.token, wanted.size, token_value(lexer));
        matched += matching;
    }
    return matched;
}

/* Takes the unit of the demands, if the lexer is at "unit = MBITPERSEC". */
static void read_sndlib_unit(const struct lexer *lexer, json_t *graph)
{
    if (strncasecmp(lexer->token, "unit", strlen("unit")) != 0)
        return;
    const char *at = lexer->token + strlen("unit");
    at += strspn(at, " \t");
    if (*at != '=')
        return;
    at += 1 + strspn(at + 1, " \t");
    json_object_set_new(graph, GRAPH_DEMAND_UNIT, json_stringn(at, strcspn(at, " \t\n)#")));
}

static bool read_sndlib_section(struct lexer *lexer, json_t *graph, struct error *error)
{
    static const struct {
        const char *title, *list, *pattern;
        size_t least;
    } kinds[] = {{"NODES", "nodes", "id ( x y )", 1},
                 {"LINKS", "links", "_ ( source target )", 5},
                 {"DEMANDS", "demands", "_ ( source target ) _ value", 7}};
    bool is_meta = token_is(lexer, "META");
    size_t kind = 0;
    while (kind < COUNT_OF(kinds) && !token_is(lexer, kinds[kind].title))
        kind++;
    if (!advance(lexer) || !token_is(lexer, "("))
        return fail(error, ERROR_INVALID, "a section like \"NODES (\" should start here");
    advance(lexer);
    while (kind < COUNT_OF(kinds) && lexer->size && !token_is(lexer, ")")) {
        size_t line = lexer->line;
        if (read_line(lexer, kinds[kind].pattern, graph_add(graph, kinds[kind].list, line)) <
            kinds[kind].least) {
            lexer->line = line;
            return fail(error, ERROR_INVALID, "the line should be like \"%s\"",
                        kinds[kind].pattern);
        }
    }
    for (size_t depth = 1; lexer->size; advance(lexer)) {
        if (is_meta)
            read_sndlib_unit(lexer, graph);
        depth += token_is(lexer, "(");
        if (token_is(lexer, ")") && --depth == 0)
            return true;
    }
    return fail(error, ERROR_INVALID, "the file ends before its last \")\"");
}

json_t *graph_from_sndlib_text(const char *text, const char *file, struct error *error)
{
    struct lexer lexer = {text, "()", .line = 1};
    json_t *graph = graph_create("an SNDlib file");
    bool ok = true;
    while (ok && advance(&lexer)) {
        if (*lexer.token == '?')
            lexer.at = strchrnul(lexer.at, '\n');
        else
            ok = read_sndlib_section(&lexer, graph, error);
    }
    return finish(graph, ok, &lexer, file, error);
}

/* The number of nodes, the number of links, and then "A B KM" on each line. */
json_t *graph_from_edge_list(const char *text, const char *file, struct error *error)
{
    struct lexer lexer = {text, "", .line = 1};
    json_t *graph = graph_create("an edge list");
    json_object_del(graph, "directed");
    unsigned long nodes = advance(&lexer) ? strtoul(lexer.token, NULL, 10) : 0;
    unsigned long links = advance(&lexer) ? strtoul(lexer.token, NULL, 10) : 0, found = 0;
    bool ok = nodes <= NETWORK_MAX_NODES ||
              fail(error, ERROR_LIMIT, "more than the limit of %d nodes", NETWORK_MAX_NODES);
    bool from_zero = false;
    for (advance(&lexer); ok && lexer.size; found++) {
        size_t line = lexer.line;
        json_t *link = graph_add(graph, "links", line);
        if (read_line(&lexer, "source target length", link) < 3) {
            lexer.line = line;
            ok = fail(error, ERROR_INVALID, "the line should have two nodes and a length in km");
        }
        from_zero |= json_text_to_number(json_object_get(link, "source")) == 0 ||
                     json_text_to_number(json_object_get(link, "target")) == 0;
    }
    ok = ok &&
         (found == links || found == 2 * links ||
          fail(error, ERROR_INVALID, "the file announces %lu links, but has %lu", links, found));
    for (unsigned long node = 0; ok && node < nodes; node++)
        json_object_set_new(graph_add(graph, "nodes", 0), "id",
                            json_integer((json_int_t)node + !from_zero));
    return finish(graph, ok, &lexer, file, error);
}
