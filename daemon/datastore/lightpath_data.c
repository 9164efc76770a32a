/* The data of the module lightpath. */
#include "tree.h"

#include "operations.h"

static uint64_t find_lightpath(const struct tree *tree, const char *key)
{
    const struct lightpath *lightpath = tree_find_lightpath(tree->service, key);
    return lightpath ? lightpath->id : 0;
}

/* The default algorithm was not asked for. */
static void keep_config(json_t *entry, const struct lysc_node *schema, const struct intent *intent)
{
    for (const struct lysc_node *child = NULL; (child = lys_getnext(child, schema, NULL, 0));) {
        if (child->flags & LYS_CONFIG_R)
            json_object_del(entry, child->name);
    }
    if (intent->default_algorithm)
        json_object_del(entry, "algorithm");
}

static json_t *build_lightpath(struct tree *tree, uint64_t id)
{
    const struct engine *engine = service_engine(tree->service);
    const struct lightpath *lightpath = tree_lightpath(tree->service, id);
    arena_reset(&tree->scratch);
    const Lightpath__Lightpath *message =
        tree->one_entry ? service_describe_in_full(tree->service, &tree->scratch, lightpath)
                        : describe_lightpath(&tree->scratch, engine, lightpath);
    const struct lysc_node *schema = schema_node(tree->yang, "/lightpath:lightpaths/lightpath");
    json_t *entry = schema_shape(schema, tree_plain(&message->base), false);
    if (tree->only_config)
        keep_config(entry, schema, &lightpath->intent);
    return entry;
}

const struct lazy_list lightpath_data_list = {tree_next_lightpath, find_lightpath, build_lightpath};

json_t *lightpath_data(struct tree *tree)
{
    return json_pack("{so}", "lightpath", tree_lazy(tree, &lightpath_data_list));
}

json_t *lightpath_data_algorithms(struct tree *tree)
{
    json_t *plain = tree_plain(
        &describe_algorithms(&tree->scratch, control_status(service_control(tree->service)).catalog)
             ->base);
    json_object_set(plain, "algorithm", json_object_get(plain, "algorithms"));
    return schema_shape(schema_node(tree->yang, "/lightpath:algorithms"), plain, false);
}

json_t *lightpath_data_faults(struct tree *tree)
{
    const struct faults *faults = control_status(service_control(tree->service)).faults;
    json_t *list = json_array();
    for (size_t i = 0; i < faults->count; i++)
        json_array_append_new(list,
                              tree_plain(&describe_fault(&tree->scratch, &faults->items[i])->base));
    return schema_shape(schema_node(tree->yang, "/lightpath:faults"),
                        json_pack("{so}", "fault", list), false);
}

/* Rises along the sorted list, and stays when other reservations come and go. */
static uint64_t number_of(const struct reservation *range)
{
    return ((uint64_t)range->link << 32 | range->first_slot << 8 | (range->core & 0xff)) + 1;
}

static const struct reservation *reservation_after(const struct tree *tree, uint64_t number)
{
    struct control_status status = control_status(service_control(tree->service));
    size_t low = 0, high = status.reservation_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (number_of(status.reservations[middle]) <= number)
            low = middle + 1;
        else
            high = middle;
    }
    return low < status.reservation_count ? status.reservations[low] : NULL;
}

static uint64_t next_reservation(const struct tree *tree, uint64_t after)
{
    const struct reservation *next = reservation_after(tree, after);
    return next ? number_of(next) : 0;
}

static json_t *build_reservation(struct tree *tree, uint64_t number)
{
    arena_reset(&tree->scratch);
    const Lightpath__Reservation *message = describe_reservation(
        &tree->scratch, tree_network(tree), reservation_after(tree, number - 1));
    return schema_shape(schema_node(tree->yang, "/lightpath:reservations/reservation"),
                        tree_plain(&message->base), false);
}

json_t *lightpath_data_reservations(struct tree *tree)
{
    static const struct lazy_list reservations = {next_reservation, NULL, build_reservation};
    return json_pack("{so}", "reservation", tree_lazy(tree, &reservations));
}

json_t *lightpath_data_statistics(struct tree *tree)
{
    const Lightpath__Reply *reply = operations_answer(
        tree->service, &tree->scratch,
        describe_request(&tree->scratch, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL),
        &(struct caller){0});
    return schema_shape(schema_node(tree->yang, "/lightpath:statistics"),
                        tree_plain(&reply->status->base), false);
}

json_t *lightpath_data_devices(struct tree *tree)
{
    const Lightpath__Reply *reply = operations_answer(
        tree->service, &tree->scratch,
        describe_request(&tree->scratch, LIGHTPATH__REQUEST__OPERATION_DEVICES, NULL),
        &(struct caller){0});
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_DEVICES) /* as on a standby */
        return json_object();
    json_t *plain = tree_plain(&reply->devices->base);
    json_object_set(plain, "device", json_object_get(plain, "devices"));
    return schema_shape(schema_node(tree->yang, "/lightpath:devices"), plain, false);
}

json_t *lightpath_data_event(const struct datastore *datastore, const Lightpath__Event *event)
{
    json_t *plain = tree_plain(&event->base), *lightpath = json_object_get(plain, "lightpath");
    if (!event->replayed)
        json_object_del(plain, "replayed");
    if (lightpath && !*event->lightpath->source) /* it is gone, so the rest is not known */
        json_object_set_new(plain, "lightpath",
                            json_pack("{sO sO sO*}", "id", json_object_get(lightpath, "id"), "name",
                                      json_object_get(lightpath, "name"), "origin",
                                      json_object_get(lightpath, "origin")));
    return schema_shape(schema_node(datastore->yang, "/lightpath:event"), plain, false);
}
