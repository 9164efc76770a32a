#include "record.h"

#include <endian.h>

static void write_path(struct path path, struct bytes *out)
{
    FOR_EACH_SEGMENT (segment, path) {
        bytes_put_number(out, segment->hops);
        for (uint32_t hop = 0; hop < segment->hops; hop++)
            bytes_put_number(out, segment->fibres[hop]);
        bytes_put_number(out, segment->format);
        bytes_put_number(out, segment->core);
        bytes_put_number(out, segment->first_slot);
        bytes_put_number(out, segment->slots);
        bytes_put_number(out, segment->shifted);

        /* For events, which tell of the signal as it was then. Applying works these out anew. */
        bytes_put_number(out, segment->length_m);
        for (int back = 0; back < 2; back++) {
            bytes_put_number(out, segment->accumulated[back].noise);
            bytes_put_number(out, segment->accumulated[back].crosstalk);
        }
    }
    bytes_put_number(out, 0);
}

static struct path read_path(const struct demand *demand, struct reader *in)
{
    struct path path = {0};
    struct channel **end = &path.first;
    for (uint32_t hops; (hops = reader_count(in)); end = &(*end)->next) {
        struct channel *segment =
            arena_alloc(in->arena, sizeof *segment + hops * sizeof *segment->fibres);
        *segment = (struct channel){
            .gbps = demand->gbps, .bidirectional = demand->bidirectional, .hops = hops};
        for (uint32_t hop = 0; hop < hops; hop++)
            segment->fibres[hop] = reader_index(in);
        segment->format = reader_index(in);
        segment->core = reader_index(in);
        segment->first_slot = reader_index(in);
        segment->slots = reader_index(in);
        segment->shifted = reader_flag(in);
        segment->length_m = reader_number(in, UINT64_MAX);
        for (int back = 0; back < 2; back++) {
            segment->accumulated[back].noise = reader_number(in, UINT64_MAX);
            segment->accumulated[back].crosstalk = reader_number(in, UINT64_MAX);
        }
        *end = segment;
    }
    return path;
}

static void write_lightpath(const struct lightpath *lightpath, struct bytes *out)
{
    bytes_put_number(out, lightpath->id);
    bytes_put_signed(out, lightpath->created_ms);
    bytes_put_number(out, lightpath->state);
    bytes_put_number(out, lightpath->deployment);
    bytes_put_text(out, lightpath->deployment_error);
    fields_write(&intent_table, &lightpath->intent, out);
    write_path(lightpath->working, out);
    write_path(lightpath->backup, out);
}

static const struct lightpath *read_lightpath(struct reader *in)
{
    struct lightpath *lightpath = arena_alloc(in->arena, sizeof *lightpath);
    *lightpath = (struct lightpath){.id = reader_number(in, INT64_MAX)};
    lightpath->created_ms = reader_signed(in);
    lightpath->state = (enum lightpath_state)reader_number(in, LIGHTPATH_FAILED);
    lightpath->deployment = (enum deployment)reader_number(in, DEPLOYMENT_FAILED);
    lightpath->deployment_error = reader_text(in);
    fields_read(&intent_table, &lightpath->intent, in);
    lightpath->working = read_path(&lightpath->intent.demand, in);
    lightpath->backup = read_path(&lightpath->intent.demand, in);
    return lightpath;
}

static void write_optional(struct optional count, struct bytes *out)
{
    bytes_put_number(out, count.given);
    bytes_put_number(out, count.value);
}

static struct optional read_optional(struct reader *in)
{
    struct optional count = {.given = reader_flag(in)};
    count.value = reader_index(in);
    return count;
}

static void write_node(const struct node *node, struct bytes *out)
{
    bytes_put_number(out, node->located);
    bytes_put_real(out, node->latitude);
    bytes_put_real(out, node->longitude);
    write_optional(node->transceivers, out);
    write_optional(node->regenerators, out);
    bytes_put_text(out, node->roadm);
}

static const struct node *read_node(char *name, struct reader *in)
{
    struct node node = {.located = reader_flag(in)};
    node.name = name;
    node.latitude = reader_real(in);
    node.longitude = reader_real(in);
    node.transceivers = read_optional(in);
    node.regenerators = read_optional(in);
    node.roadm = reader_text(in);
    return arena_copy(in->arena, &node, sizeof node);
}

static void write_fibre(const struct fibre *fibre, struct bytes *out)
{
    bytes_put_number(out, fibre->length_m);
    bytes_put_number(out, fibre->slots);
    bytes_put_number(out, fibre->cores);
    bytes_put_text(out, fibre->elements);
    bytes_put_number(out, fibre->section_count);
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        bytes_put_number(out, fibre->sections[i].length_m);
        for (int value = 0; value < SPAN_VALUES; value++)
            bytes_put_real(out, fibre->sections[i].params.values[value]);
    }
}

static void read_fibre(struct fibre *fibre, struct reader *in)
{
    fibre->length_m = reader_index(in);
    fibre->slots = reader_index(in);
    fibre->cores = reader_index(in);
    fibre->elements = reader_text(in);
    fibre->section_count = (uint32_t)reader_number(in, FIBRE_MAX_SECTIONS);
    fibre->sections = arena_alloc(in->arena, fibre->section_count * sizeof *fibre->sections);
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        fibre->sections[i].length_m = reader_index(in);
        for (int value = 0; value < SPAN_VALUES; value++)
            fibre->sections[i].params.values[value] = reader_real(in);
    }
}

static void write_link(const struct link *link, struct bytes *out)
{
    bytes_put_number(out, link->one_way);
    bytes_put_text(out, link->bands);
    for (int end = 0; end < 2; end++) {
        bytes_put_number(out, link->ends[end]);
        write_fibre(&link->fibres[end], out);
    }
    bytes_put_number(out, link->risk_group_count);
    for (size_t i = 0; i < link->risk_group_count; i++)
        bytes_put_text(out, link->risk_groups[i]);
}

static const struct link *read_link(char *name, struct reader *in)
{
    struct link link = {.one_way = reader_flag(in)};
    link.name = name;
    link.bands = reader_text(in);
    for (int end = 0; end < 2; end++) {
        link.ends[end] = reader_index(in);
        read_fibre(&link.fibres[end], in);
    }
    link.risk_group_count = reader_count(in);
    link.risk_groups = arena_alloc(in->arena, link.risk_group_count * sizeof *link.risk_groups);
    for (size_t i = 0; i < link.risk_group_count; i++)
        link.risk_groups[i] = reader_name(in);
    return arena_copy(in->arena, &link, sizeof link);
}

static void write_reservation(const struct reservation *reservation, struct bytes *out)
{
    bytes_put_number(out, reservation->link);
    bytes_put_number(out, reservation->core);
    bytes_put_number(out, reservation->first_slot);
    bytes_put_number(out, reservation->slots);
    bytes_put_text(out, reservation->note);
}

static const struct reservation *read_reservation(struct reader *in)
{
    struct reservation reservation = {.link = reader_index(in)};
    reservation.core = reader_index(in);
    reservation.first_slot = reader_index(in);
    reservation.slots = reader_index(in);
    reservation.note = reader_text(in);
    return arena_copy(in->arena, &reservation, sizeof reservation);
}

static void write_network(const struct network *network, struct bytes *out)
{
    bytes_put_text(out, network->description);
    bytes_put_text(out, network->equipment);
    bytes_put_number(out, network->node_count);
    for (const struct node *node = network->nodes; node < network->nodes + network->node_count;
         node++) {
        bytes_put_text(out, node->removed ? NULL : node->name);
        if (!node->removed)
            write_node(node, out);
    }
    bytes_put_number(out, network->link_count);
    for (const struct link *link = network->links; link < network->links + network->link_count;
         link++) {
        bytes_put_text(out, link->removed ? NULL : link->name);
        if (!link->removed)
            write_link(link, out);
    }
}

static struct network *read_network(char *name, struct reader *in)
{
    struct network network = {.description = reader_name(in)};
    network.name = name;
    network.equipment = reader_text(in);
    network.node_count = reader_count(in);
    network.nodes = arena_alloc(in->arena, network.node_count * sizeof *network.nodes);
    for (uint32_t i = 0; i < network.node_count; i++) {
        char *node = reader_text(in);
        network.nodes[i] = node ? *read_node(node, in) : (struct node){.removed = true};
    }
    network.link_count = reader_count(in);
    network.links = arena_alloc(in->arena, network.link_count * sizeof *network.links);
    for (uint32_t i = 0; i < network.link_count; i++) {
        char *link = reader_text(in);
        network.links[i] = link ? *read_link(link, in) : (struct link){.removed = true};
    }
    return arena_copy(in->arena, &network, sizeof network);
}

static void write_system(const struct system *system, struct bytes *out)
{
    write_network(system->network, out);
    bytes_put_text(out, system->profile_document);
    bytes_put_number(out, system->network_digest);
    bytes_put_text(out, uuid_format(&system->uuid).text);
}

static const struct system *read_system(char *name, struct reader *in)
{
    struct system system = {.network = read_network(name, in)};
    system.profile_document = reader_name(in);
    system.network_digest = reader_number(in, UINT64_MAX);
    if (!uuid_parse(reader_name(in), &system.uuid))
        in->broken = true;
    return arena_copy(in->arena, &system, sizeof system);
}

static void write_body(const struct change *change, struct bytes *out)
{
    enum change_topic topic = change_topic(change->kind);
    if (topic != TOPIC_LIGHTPATH)
        bytes_put_text(out, change->subject);
    switch (topic) {
    case TOPIC_LIGHTPATH:
        if (change->before)
            write_lightpath(change->before, out);
        if (change->after)
            write_lightpath(change->after, out);
        break;
    case TOPIC_FAULT:
        bytes_put_number(out, change->fault);
        break;
    case TOPIC_NODE:
        bytes_put_number(out, change->index);
        write_node(change->node, out);
        break;
    case TOPIC_LINK:
        bytes_put_number(out, change->index);
        write_link(change->link, out);
        break;
    case TOPIC_RESERVATION:
        write_reservation(change->reservation, out);
        break;
    case TOPIC_SYSTEM:
        write_system(change->system, out);
        bytes_put_number(out, change->last_id);
        break;
    }
}

static void read_body(struct change *change, struct reader *in)
{
    enum change_topic topic = change_topic(change->kind);
    char *subject = topic == TOPIC_LIGHTPATH ? NULL : reader_name(in);
    change->subject = subject;
    switch (topic) {
    case TOPIC_LIGHTPATH:
        change->before = change->kind == CHANGE_CREATED ? NULL : read_lightpath(in);
        change->after = change->kind == CHANGE_DELETED ? NULL : read_lightpath(in);
        break;
    case TOPIC_FAULT:
        change->fault = (enum fault_kind)reader_number(in, FAULT_DARK_LINK);
        break;
    case TOPIC_NODE:
        change->index = reader_index(in);
        change->node = read_node(subject, in);
        break;
    case TOPIC_LINK:
        change->index = reader_index(in);
        change->link = read_link(subject, in);
        break;
    case TOPIC_RESERVATION:
        change->reservation = read_reservation(in);
        break;
    case TOPIC_SYSTEM:
        change->system = read_system(subject, in);
        change->last_id = reader_number(in, CHANGE_HIGHEST_ID);
        break;
    }
}

void record_write(const struct change *change, struct bytes *out)
{
    size_t start = out->size;
    uint32_t size = 0;
    bytes_put(out, &size, sizeof size);
    bytes_put_number(out, change->kind);
    bytes_put_text(out, change->detail);
    write_body(change, out);
    size = htole32((uint32_t)(out->size - start - sizeof size));
    memcpy(out->data + start, &size, sizeof size);
}

bool record_read(struct records *records, struct arena *arena, struct change *change,
                 struct error *error)
{
    uint32_t size = 0;
    if (records->size >= sizeof size)
        memcpy(&size, records->data, sizeof size);
    size_t whole = sizeof size + le32toh(size);
    if (whole > records->size)
        return fail(error, ERROR_MALFORMED, "a record is cut short");
    struct reader in = {records->data + sizeof size, records->data + whole, .arena = arena};
    *records = (struct records){in.end, records->size - whole};

    *change = (struct change){.kind = (enum change_kind)reader_number(&in, CHANGE_KINDS - 1)};
    change->detail = reader_text(&in);
    read_body(change, &in);
    return (!in.broken && in.at == in.end) ||
           fail(error, ERROR_MALFORMED, "a record is damaged, or is from a newer version");
}
