#include "reply.h"

#include <inttypes.h>
#include <stdio.h>

#include "text.h"

static const xmlNode *root_named(const xmlDoc *document, const char *name)
{
    const xmlNode *root = xmlDocGetRootElement(document);
    return text_same((const char *)root->name, name) ? root : NULL;
}

static bool offers(const xmlNode *hello, const char *capability)
{
    static const char prefix[] = "urn:ietf:params:netconf:";
    XML_FOR_EACH (each, hello, "capabilities/capability") {
        const char *text = xml_text(each, "");
        if (text_starts_with(text, prefix) && text_starts_with(text + strlen(prefix), capability))
            return true;
    }
    return false;
}

bool reply_read_hello(const struct bytes *message, struct capabilities *capabilities,
                      struct error *error)
{
    xmlDoc *document = xml_parse(message, error);
    if (!document)
        return false;
    const xmlNode *hello = root_named(document, "hello");
    *capabilities = (struct capabilities){
        .base_1_1 = offers(hello, "base:1.1"),
        .candidate = offers(hello, "capability:candidate:"),
        .writable_running = offers(hello, "capability:writable-running:"),
        .rollback_on_error = offers(hello, "capability:rollback-on-error:"),
    };
    bool speaks = capabilities->base_1_1 || offers(hello, "base:1.0");
    xmlFreeDoc(document);
    return speaks || fail(error, ERROR_MALFORMED, "its hello offers neither NETCONF 1.0 nor 1.1");
}

static bool has_id(const xmlNode *root, uint64_t message_id)
{
    char expected[24];
    snprintf(expected, sizeof expected, "%" PRIu64, message_id);
    xmlChar *given = xmlGetProp(root, (const xmlChar *)"message-id");
    bool same = text_same((const char *)given, expected);
    xmlFree(given);
    return same;
}

static void read_refusal(const xmlNode *rpc_error, struct reply *reply)
{
    const char *tag = xml_text(rpc_error, "error-tag"),
               *words = xml_text(rpc_error, "error-message");
    const char *path = xml_text(rpc_error, "error-path");
    error_set(&reply->refusal, ERROR_CONFLICT, "%.400s (%.40s%s%.200s)",
              words && *words ? words : "it gives no reason", tag ? tag : "no error tag",
              path ? " at " : "", path ? path : "");
    reply->refused = true;
    reply->held_by_other = xml_number(rpc_error, "error-info/session-id") > 0;
}

bool reply_read(const struct bytes *message, uint64_t message_id, struct reply *reply,
                struct error *error)
{
    *reply = (struct reply){.document = xml_parse(message, error)};
    if (!reply->document)
        return false;
    const xmlNode *root = root_named(reply->document, "rpc-reply");
    reply->data = xml_find(root, "data");
    XML_FOR_EACH (each, root, "rpc-error") {
        if (!reply->refused && !xml_is(each, "error-severity", "warning"))
            read_refusal(each, reply);
    }
    bool has_result = reply->data || xml_find(root, "ok") || xml_find(root, "rpc-error");
    if (has_result && has_id(root, message_id))
        return true;
    xmlFreeDoc(reply->document);
    return fail(error, ERROR_MALFORMED, "a message is not the reply to our request");
}
