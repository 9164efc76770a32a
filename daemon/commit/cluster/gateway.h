/* One connection to one member of etcd, over which JSON is posted. Its calls block. */
#pragma once

#include <jansson.h>

#include "tls.h"

struct gateway;

/* `url` is like https://HOST:PORT. Borrows the names in `tls`, and reads the files anew for each
 * connection. Unless `insecure`, plain HTTP is for loopback only. */
struct gateway *gateway_create(const char *url, const struct tls_files *tls, bool insecure,
                               struct error *error);
void gateway_destroy(struct gateway *gateway);

/* Connects if need be. Returns the reply for the caller to release, or NULL. */
json_t *gateway_post(struct gateway *gateway, const char *path, const json_t *request,
                     double timeout_s, struct error *error);
