/* TLS 1.2 or later, on OpenSSL. */
#pragma once

#include <openssl/ssl.h>

#include "error.h"

/* Both files are PEM. `key` may be NULL if it is with the certificate. */
SSL_CTX *tls_server_context(const char *certificate, const char *key, struct error *error);

/* Each may be NULL. */
struct tls_files {
    /* It may hold any link of the peer's chain: a root, an intermediate or the peer's own
     * certificate. Without it the system's certificates count. */
    const char *authority;
    const char *certificate, *key; /* the client's own */
};

/* Makes a client's session, which will verify that the peer is `host`. */
SSL *tls_client_session(const char *host, const struct tls_files *files, struct error *error);

/* Starts such a session on the connected socket `fd`, which blocks. */
SSL *tls_connect(int fd, const char *host, const char *authority, struct error *error);

/* Like send and recv, for an SSL on a socket that does not block. With room for 16 KiB, a receive
 * leaves nothing behind that poll would not see. */
ssize_t tls_send(void *session, const void *bytes, size_t size);
ssize_t tls_receive(void *session, void *bytes, size_t size);
void tls_close(void *session);
