/* TAPI 2.1.3: its context, which is one more top-level node of the datastore, and its services. */
#pragma once

#include "payload.h"
#include "tree.h"

extern const struct tree_top tapi_top;

/* Indexed by enum tapi_client, then NULL. */
extern const char *const tapi_client_names[];

/* Makes the connectivity service in `body`, which is JSON. Returns its UUID, or NULL. */
const char *tapi_create_service(struct session *session, const struct payload *body);
bool tapi_delete_service(struct session *session, const char *uuid);

/* ---- What the parts of TAPI share. */

#define TAPI_END_POINT_SPEC "tapi-photonic-media:media-channel-connectivity-service-end-point-spec"
#define TAPI_LAYER "PHOTONIC_MEDIA"
#define TAPI_QUALIFIER "tapi-photonic-media:PHOTONIC_LAYER_QUALIFIER_NMC"

struct tapi_uuid {
    char text[37];
};

/* The UUID of the thing of this kind and name. It depends on nothing else but the database. */
struct tapi_uuid tapi_uuid(const struct service *service, const char *kind, const char *name);

/* The node whose thing of this kind has this UUID, or NO_INDEX. */
uint32_t tapi_find_node(const struct service *service, const char *kind, const char *uuid);

/* The node whose service interface point has this UUID, or NO_INDEX. */
uint32_t tapi_find_point(const struct service *service, const char *uuid);

/* The frequencies from slot `first` up to `end`. */
json_t *tapi_spectrum(const struct profile *profile, uint32_t first, uint32_t end, bool shifted);

/* A list of names with the one local-name. */
json_t *tapi_name(const char *name);

extern const struct lazy_list tapi_services;

/* Translates the JSON of a connectivity service into a setup in `arena`. */
Lightpath__Setup *tapi_read_service(const struct payload *body, const struct service *service,
                                    struct arena *arena, struct error *error);
