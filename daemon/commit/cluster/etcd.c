/* In the gateway's JSON, keys and values are in Base64, 64-bit numbers are strings, and whatever is
 * zero, false or empty is left out. */
#include "etcd.h"

#include <inttypes.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "arena.h"
#include "gateway.h"
#include "text.h"

enum {
    MOST_URLS = 16
};

struct etcd {
    struct gateway *gateways[MOST_URLS];
    size_t count, current;
    struct arena result;
};

struct etcd *etcd_create(const struct etcd_settings *settings, struct error *error)
{
    struct etcd *etcd = xcalloc(1, sizeof *etcd);
    char *urls = xstrdup(settings->urls), *rest = urls;
    bool ok = true;
    for (char *url; ok && (url = strsep(&rest, ","));) {
        ok = etcd->count < MOST_URLS ||
             fail(error, ERROR_USAGE, "there are more than the limit of %d URLs", MOST_URLS);
        struct gateway *gateway =
            ok ? gateway_create(text_trim(url), &settings->tls, settings->insecure, error) : NULL;
        ok = gateway != NULL;
        if (ok)
            etcd->gateways[etcd->count++] = gateway;
    }
    free(urls);
    if (ok)
        return etcd;
    error_prefix(error, "--etcd");
    etcd_destroy(etcd);
    return NULL;
}

void etcd_destroy(struct etcd *etcd)
{
    if (!etcd)
        return;
    for (size_t i = 0; i < etcd->count; i++)
        gateway_destroy(etcd->gateways[i]);
    arena_free(&etcd->result);
    free(etcd);
}

size_t etcd_url_count(const struct etcd *etcd)
{
    return etcd->count;
}

static json_t *encode(const void *bytes, size_t size)
{
    char *text = xmalloc(size / 3 * 4 + 5);
    int length = EVP_EncodeBlock((unsigned char *)text, bytes, (int)size);
    json_t *encoded = json_stringn_nocheck(text, (size_t)length);
    free(text);
    return encoded;
}

static json_t *encode_key(const char *key)
{
    return key ? encode(key, strlen(key)) : NULL;
}

/* The result has a NUL after it. */
static uint8_t *decode(struct arena *arena, const json_t *encoded, size_t *size)
{
    const char *text = json_is_string(encoded) ? json_string_value(encoded) : "";
    size_t length = strlen(text);
    uint8_t *bytes = arena_alloc(arena, length + 1);
    int padded = EVP_DecodeBlock(bytes, (const unsigned char *)text, (int)length);
    size_t padding = text_ends_with(text, "==") ? 2 : text_ends_with(text, "=");
    *size = padded > 0 ? (size_t)padded - padding : 0;
    bytes[*size] = '\0';
    return bytes;
}

static int64_t read_number(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? strtoll(text, NULL, 10) : 0;
}

static json_t *write_number(int64_t number)
{
    return json_sprintf("%" PRId64, number);
}

json_t *etcd_put(const char *key, const void *value, size_t size)
{
    return json_pack("{s{so so}}", "request_put", "key", encode_key(key), "value",
                     encode(value, size));
}

json_t *etcd_get(const char *key, const char *end, uint32_t limit)
{
    return json_pack("{s{so so* so}}", "request_range", "key", encode_key(key), "range_end",
                     encode_key(end), "limit", write_number(limit));
}

json_t *etcd_delete(const char *key, const char *end)
{
    return json_pack("{s{so so*}}", "request_delete_range", "key", encode_key(key), "range_end",
                     encode_key(end));
}

json_t *etcd_always(json_t *operations)
{
    return json_pack("{so}", "success", operations);
}

json_t *etcd_if_unchanged(const char *key, int64_t revision, json_t *then, json_t *otherwise)
{
    return json_pack("{s[{so ss ss so}] so so}", "compare", "key", encode_key(key), "target", "MOD",
                     "result", "EQUAL", "mod_revision", write_number(revision), "success", then,
                     "failure", otherwise);
}

static json_t *post(struct etcd *etcd, const char *path, json_t *request, struct error *error)
{
    json_t *reply =
        gateway_post(etcd->gateways[etcd->current], path, request, ETCD_TIMEOUT_S, error);
    json_decref(request);
    if (!reply)
        etcd->current = (etcd->current + 1) % etcd->count;
    return reply;
}

static struct etcd_pairs read_pairs(struct arena *arena, const json_t *response)
{
    const json_t *list = json_object_get(json_object_get(response, "response_range"), "kvs");
    size_t count = json_array_size(list), key_size;
    struct etcd_pair *pairs = arena_alloc(arena, count * sizeof *pairs);
    for (size_t i = 0; i < count; i++) {
        const json_t *pair = json_array_get(list, i);
        pairs[i].key = (char *)decode(arena, json_object_get(pair, "key"), &key_size);
        pairs[i].value = decode(arena, json_object_get(pair, "value"), &pairs[i].size);
        pairs[i].revision = read_number(pair, "mod_revision");
    }
    return (struct etcd_pairs){pairs, count};
}

bool etcd_run(struct etcd *etcd, json_t *transaction, struct etcd_result *result,
              struct error *error)
{
    json_t *reply = post(etcd, "/v3/kv/txn", transaction, error);
    if (!reply)
        return false;
    arena_reset(&etcd->result);
    result->succeeded = json_is_true(json_object_get(reply, "succeeded"));
    result->revision = read_number(json_object_get(reply, "header"), "revision");
    for (size_t i = 0; i < COUNT_OF(result->got); i++)
        result->got[i] =
            read_pairs(&etcd->result, json_array_get(json_object_get(reply, "responses"), i));
    json_decref(reply);
    return true;
}

bool etcd_compact(struct etcd *etcd, int64_t revision, struct error *error)
{
    json_t *reply = post(etcd, "/v3/kv/compaction",
                         json_pack("{so}", "revision", write_number(revision)), error);
    bool done = reply || strstr(error->message, "has been compacted"); /* by someone else */
    json_decref(reply);
    return done;
}
