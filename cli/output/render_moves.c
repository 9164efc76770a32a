#include "render_moves.h"

#include <inttypes.h>
#include <stdlib.h>

static json_t *path_json(const Lightpath__Channel *channel)
{
    return render_path_json(json_object(), channel, channel->n_segments);
}

json_t *render_moves_json(json_t *object, Lightpath__Move *const *moves, size_t count)
{
    if (!count)
        return object;
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        const Lightpath__Move *move = moves[i];
        json_array_append_new(list,
                              json_pack("{sI ss? sb so so}", "id", (json_int_t)move->id, "name",
                                        *move->name ? move->name : NULL, "backup", move->backup,
                                        "from", path_json(move->from), "to", path_json(move->to)));
    }
    json_object_set_new(object, "moves", list);
    return object;
}

static void add_place(struct table *table, const Lightpath__Channel *channel)
{
    table_add(table, "%u:%u-%u", channel->core, channel->first_slot,
              channel->first_slot + channel->slots - 1);
}

void render_moves(Lightpath__Move *const *moves, size_t count)
{
    struct table table = {.alignment = "rlrrl"};
    table_add(&table, "MOVE|NAME|FROM CORE:SLOTS|TO|ROUTE");
    for (size_t i = 0; i < count; i++) {
        const Lightpath__Move *move = moves[i];
        char *old = render_route(move->from), *new = render_route(move->to);
        bool same = text_same(old, new);
        table_add(&table, "%" PRIu64 "|%s", move->id, *move->name ? move->name : "-");
        add_place(&table, move->from);
        add_place(&table, move->to);
        table_add(&table, "%s%s%s%s", move->backup ? "its backup: " : "", new,
                  same ? "" : ", instead of ", same ? "" : old);
        free(old);
        free(new);
    }
    table_print(&table, stdout);
}
