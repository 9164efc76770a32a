#include "file_kind.h"

#include <string.h>

#include "alloc.h"
#include "text.h"

/* The first entry that fits names the file. */
static const struct {
    const char *start, *within, *kind;
} texts[] = {
    {"{", "\"lightpath-export\"", "an export of a daemon's state"},
    {"{", "\"lightpath-network:network\"", "a network in JSON"},
    {"{", "\"lightpath-profile:profile\"", "a profile in JSON"},
    {"{", "\"lightpath-config:daemon\"", "the daemon's configuration"},
    {"{", "\"lightpath-devices:devices\"", "an inventory of devices"},
    {"{", "\"elements\"", "a network in GNPy's JSON"},
    {"{", "\"path-request\"", "GNPy's path requests in JSON"},
    {"{", "\"path-properties\"", "GNPy's responses in JSON"},
    {"{", "\"Edfa\"", "GNPy's equipment in JSON"},
    {"{", "\"FeatureCollection\"", "GeoJSON"},
    {"{", "\"nodes\"", "a graph in JSON"},
    {"{", "", "JSON"},
    {"[", "{", "a JSON array"},
    {"[", "],", "a JSON array"},
    {"<", "<html", "a web page in HTML"},
    {"<", "office:spreadsheet", "a spreadsheet in XML"},
    {"<", "<graphml", "a graph in GraphML"},
    {"<", "sndlib", "SNDlib's XML"},
    {"<", "originNodeId", "a Net2Plan design"},
    {"<", "ingressNodeId", "a Net2Plan design"},
    {"<", "", "XML"},
    {"?SNDlib", "type: solution", "an SNDlib solution"},
    {"?SNDlib", "type: model", "an SNDlib model"},
    {"?SNDlib", "", "an SNDlib file"},
    {"", "graph [", "a graph in GML"},
    {"digraph", "{", "a graph in Graphviz's DOT"},
    {"graph", "{", "a graph in Graphviz's DOT"},
    {"*Vertices", "", "a graph in Pajek's format"},
    {"//", "{", "JSON with a comment above it"},
    {"/*", "{", "JSON with a comment above it"},
    {"```", "", "Markdown"},
    {"---\n", "", "YAML"},
    {"%YAML", "", "YAML"},
    {"version https://git-lfs", "", "a Git LFS pointer to a file that was not fetched"},
};

static const struct {
    const char *start, *kind;
} binaries[] = {
    {"\x1f\x8b", "compressed with gzip; unpack it"},
    {"BZh91AY", "compressed with bzip2; unpack it"},
    {"\3757zXZ", "compressed with xz; unpack it"},
    {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it"},
    {"SQLite format 3", "an SQLite database, which cannot be read here"},
    {"%PDF-", "a PDF document; save its table as CSV"},
    {"\x89PNG", "a picture"},
    {"\xff\xd8\xff", "a picture"},
    {"\x93NUMPY", "a NumPy array; save it as CSV"},
    {"\x89HDF", "an HDF5 file; save its table as CSV"},
    {"MATLAB 5", "a MATLAB file; save its table as CSV"},
    {"\x80\x02", "a Python pickle; save it as GraphML or CSV"},
    {"\x80\x03", "a Python pickle; save it as GraphML or CSV"},
    {"\x80\x04", "a Python pickle; save it as GraphML or CSV"},
    {"\x80\x05", "a Python pickle; save it as GraphML or CSV"},
};

const char *file_kind_of_text(const char *text)
{
    text += strspn(text, " \t\n");
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (text_starts_with(text, texts[i].start) && strstr(text, texts[i].within))
            return texts[i].kind;
    }
    return NULL;
}

const char *file_kind_of_bytes(const void *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(binaries); i++) {
        size_t length = strlen(binaries[i].start);
        if (size >= length && memcmp(bytes, binaries[i].start, length) == 0)
            return binaries[i].kind;
    }
    return NULL;
}
