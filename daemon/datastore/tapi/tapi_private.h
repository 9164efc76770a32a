/* What the parts of TAPI share. Each file calls only those that are named above it here. */
#pragma once

#include "tapi.h"

#define TAPI_END_POINT_SPEC "tapi-photonic-media:media-channel-connectivity-service-end-point-spec"
#define TAPI_CEP_LIST "tapi-connectivity:cep-list"
#define TAPI_LAYER "PHOTONIC_MEDIA"
#define TAPI_QUALIFIER_START "tapi-photonic-media:PHOTONIC_LAYER_QUALIFIER_"
#define TAPI_QUALIFIER TAPI_QUALIFIER_START "NMC"
#define TAPI_ORIGIN "tapi"

/* ---- tapi_names.c */

struct tapi_uuid {
    char text[37];
};

/* The UUID of the thing of this kind and name. It depends on nothing else but the database. */
struct tapi_uuid tapi_uuid(const struct service *service, const char *kind, const char *name);

/* The same as JSON. */
json_t *tapi_uuid_json(const struct service *service, const char *kind, const char *name);

/* What belongs to a lightpath has the UUID of its kind or its place, but ends in the lightpath's
 * id. The second gives that id, or 0 if `uuid` does not begin like `base`. */
struct tapi_uuid tapi_uuid_with_id(struct tapi_uuid base, uint64_t id);
uint64_t tapi_id_in(struct tapi_uuid base, const char *uuid);

/* Of a node's service interface point. */
struct tapi_uuid tapi_point_uuid(const struct datastore *datastore, uint32_t node);

/* These give NO_INDEX if there is none with this UUID. */
uint32_t tapi_find_node(const struct service *service, const char *kind, const char *uuid);
uint32_t tapi_find_link(const struct service *service, const char *uuid);
uint32_t tapi_find_point(const struct datastore *datastore, const char *uuid);

/* An edge point is known by the fibre that leaves it. That of a node's clients has none. */
struct tapi_edge {
    uint32_t node, fibre; /* the fibre may be NO_INDEX */
};

struct tapi_uuid tapi_edge_uuid(const struct service *service, struct tapi_edge edge);

/* Its topology, its node and itself. */
json_t *tapi_edge_reference(const struct service *service, struct tapi_edge edge);

/* The layer qualifiers that we carry: all are a media channel. */
json_t *tapi_qualifiers(void);

/* The frequencies from slot `first` up to `end`. */
json_t *tapi_spectrum(const struct profile *profile, uint32_t first, uint32_t end, bool shifted);

/* A list of names with the one local-name. */
json_t *tapi_name(const char *name);

struct tapi_unit {
    const char *name;
    double size; /* in GHz or Gb/s */
    bool is_width;
};

/* Accepts NULL, and returns NULL for a unit of capacity that we do not know. */
const struct tapi_unit *tapi_find_unit(const char *name);

/* Whether it is not waiting for devices. */
static inline bool tapi_is_deployed(const struct lightpath *lightpath)
{
    return lightpath->deployment != DEPLOYMENT_PENDING &&
           lightpath->deployment != DEPLOYMENT_FAILED;
}

/* Whether TAPI shows a lightpath of this origin, which may be NULL. */
bool tapi_shows(const struct datastore *datastore, const char *origin);

/* The UUID of a lightpath's service, which may be any text if TAPI has made it. */
json_t *tapi_service_uuid(const struct service *service, uint64_t id, const char *name,
                          const char *origin);

/* The lightpath of a service that is shown, or NULL. */
const struct lightpath *tapi_find_service(const struct datastore *datastore, const char *uuid);

/* ---- tapi_terms.c: the members of a service that ask for nothing, or for what is so anyway. */

/* The text of a string, a number or a flag, in `room`; or "". */
const char *tapi_text(const json_t *value, char room[32]);

/* Whether a value says nothing: it is null, or empty, or has only such. */
bool tapi_is_empty(const json_t *value);

enum tapi_place {
    TAPI_IN_SERVICE,
    TAPI_IN_END_POINT,
    TAPI_IN_RESILIENCE,
};

/* Checks such a member. Unless it is state, it sets it in `kept` as it is to be read back. */
bool tapi_take_term(enum tapi_place place, const char *name, const json_t *value, json_t *kept,
                    struct error *error);

/* Sets in `object` those that were kept. It trusts nothing in `kept`. */
void tapi_put_terms(enum tapi_place place, const json_t *kept, json_t *object);

/* The protection-type of the two flags, and the reverse. */
const char *tapi_protection_type(bool protect, bool no_restore);
bool tapi_read_resilience(const json_t *resilience, bool *protect, bool *no_restore,
                          struct error *error);

/* The algorithm for a route-objective-function, or NULL. */
const char *tapi_objective_algorithm(const char *objective);

/* ---- tapi_connections.c */

extern const struct lazy_list tapi_connections;

struct tapi_uuid tapi_connection_uuid(const struct service *service, uint64_t id);
json_t *tapi_end_reference(const struct service *service, struct tapi_edge edge, uint64_t id);

/* Returns the lazy list of the connection end points at an edge point. It can be read until one is
 * asked for at another node. */
json_t *tapi_connection_ends(struct tree *tree, struct tapi_edge edge);

/* ---- tapi_services.c */

extern const struct lazy_list tapi_services;

/* ---- tapi_topology.c */

extern const struct lazy_list tapi_points, tapi_nodes, tapi_links;

json_t *tapi_topology(struct tree *tree);

/* ---- tapi_routing.c and tapi_request.c */

/* A service that is being translated. */
struct tapi_reading {
    const struct datastore *datastore;
    json_t *entry, *constraints; /* as in lightpath:lightpaths */
    json_t *kept;                /* what has no place there */
    json_t *nodes, *links;       /* their names by UUID, once one has been needed */
    struct error *error;
};

/* Reads a member that constrains the route. Sets `*is_known` if it is one. */
bool tapi_read_routing(struct tapi_reading *reading, const char *name, const json_t *value,
                       bool *is_known);

/* Returns a copy in which the constraints of an operation's input are members like any other. */
json_t *tapi_unwrap(const json_t *service);

/* Translates a connectivity service, or the input of an operation that describes one. Returns an
 * entry of lightpath:lightpaths without a name, and sets `*kept` to text for the caller to free. */
json_t *tapi_read_service(const struct datastore *datastore, const json_t *service, char **kept,
                          struct error *error);

/* ---- tapi_paths.c */

json_t *tapi_compute_path(struct session *session, struct tree *tree, const json_t *input);
