/* RESTCONF's operations: ours, and TAPI's. */
#include "handlers.h"

#include <stdlib.h>

#include "rpcs.h"
#include "tapi.h"

json_t *invocations_list(void)
{
    json_t *list = rpcs_list();
    for (const struct tapi_rpc *rpc = tapi_rpcs; rpc->name; rpc++)
        json_object_set_new(list, rpc->name, json_pack("[n]"));
    return list;
}

/* Either `ours` or `tapi` is NULL. */
static bool invoke(struct exchange *exchange, struct session *session, const char *module,
                   const struct payload *body, const struct operation *ours,
                   const struct tapi_rpc *tapi)
{
    struct error error;
    const struct lysc_node *schema = ours ? rpcs_schema(session->datastore, ours) : NULL;
    json_t *input =
        body->size ? payload_read(body, module, "input", schema, &error) : json_object();
    if (!input)
        return session_fail(session, &error);
    struct tree *tree = exchange_make_tree(exchange);
    json_t *output =
        ours ? rpcs_invoke(session, ours, input) : tapi_invoke(session, tree, tapi, input);
    json_decref(input);
    if (output && (ours || json_object_size(output))) {
        exchange_set_header(exchange, "Content-Type", exchange->xml ? MEDIA_XML : MEDIA_JSON);
        exchange->producer =
            encode_in_pieces(&(struct encoding){tree->yang, exchange->xml, .tree = tree},
                             arena_printf(&exchange->arena, "%s:output", module), output, NULL);
        return true;
    }
    exchange->status = HTTP_NOCONTENT;
    tree_free(tree);
    json_decref(output);
    return output != NULL;
}

void invocations_serve(struct exchange *exchange, const char *encoded)
{
    char *name = must(evhttp_uridecode(encoded, false, NULL));
    const struct operation *ours = rpcs_find(name);
    const struct tapi_rpc *tapi = tapi_find_rpc(name);
    const char *module = arena_printf(&exchange->arena, "%.*s", (int)strcspn(name, ":"), name);
    free(name);
    if (!ours && !tapi) {
        exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value",
                        "there is no operation %.200s; /restconf/operations lists them", encoded);
        return;
    }
    struct payload body;
    struct session session = exchange_session(exchange);
    if (exchange_allows(exchange, "POST") && conditions_check_write(exchange, true) &&
        exchange_take_body(exchange, &body) &&
        !invoke(exchange, &session, module, &body, ours, tapi))
        exchange_pass_on(exchange, &session.refusal);
}
