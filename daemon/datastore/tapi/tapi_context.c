/* The top of TAPI's data. */
#include "tapi_private.h"

static json_t *build_context(struct tree *tree)
{
    /* TeraFlowSDN needs the list even if it is empty. */
    bool spelled_out =
        tree->datastore->tapi_client == TAPI_TERAFLOW && !tree_next_lightpath(tree, 0);
    json_t *context = json_pack(
        "{so so so s{s[o]} s{so so}}", "uuid", tapi_uuid_json(tree->service, "context", ""), "name",
        tapi_name(message_text(&tree->scratch, tree_network(tree)->name)),
        "service-interface-point", tree_lazy(tree, &tapi_points), "tapi-topology:topology-context",
        "topology", tapi_topology(tree), "tapi-connectivity:connectivity-context",
        "connectivity-service", spelled_out ? json_array() : tree_lazy(tree, &tapi_services),
        "connection", tree_lazy(tree, &tapi_connections));
    if (json_array_size(tree->datastore->tapi_paths))
        json_object_set_new(context, "tapi-path-computation:path-computation-context",
                            json_pack("{so}", "path", json_copy(tree->datastore->tapi_paths)));
    return context;
}

const struct tree_top tapi_top = {"tapi-common:context", .build = build_context};
