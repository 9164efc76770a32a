#include "tls.h"

#include <errno.h>
#include <netdb.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "text.h"

static const char *take_cause(void)
{
    unsigned long code = ERR_get_error();
    const char *cause =
        ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);
    ERR_clear_error();
    return cause ? cause : "the peer did not answer with TLS";
}

static SSL_CTX *create_context(const SSL_METHOD *method)
{
    SSL_CTX *context = must(SSL_CTX_new(method));
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    return context;
}

static bool use_certificate(SSL_CTX *context, const char *certificate, const char *key,
                            struct error *error)
{
    SSL_CTX_set_default_passwd_cb_userdata(context, ""); /* rather than ask at a terminal */
    key = key ? key : certificate;
    if (SSL_CTX_use_certificate_chain_file(context, certificate) != 1)
        return fail(error, ERROR_INVALID, "cannot use the certificate %s: %s", certificate,
                    take_cause());
    return (SSL_CTX_use_PrivateKey_file(context, key, SSL_FILETYPE_PEM) == 1 &&
            SSL_CTX_check_private_key(context) == 1) ||
           fail(error, ERROR_INVALID, "cannot use the key %s: %s", key, take_cause());
}

SSL_CTX *tls_server_context(const char *certificate, const char *key, struct error *error)
{
    SSL_CTX *context = create_context(TLS_server_method());
    if (use_certificate(context, certificate, key, error))
        return context;
    SSL_CTX_free(context);
    return NULL;
}

static bool is_address(const char *host)
{
    struct addrinfo *found;
    if (getaddrinfo(host, NULL, &(struct addrinfo){.ai_flags = AI_NUMERICHOST}, &found) != 0)
        return false;
    freeaddrinfo(found);
    return true;
}

/* Tells the server which name is meant (SNI), and sets the one that its certificate must have. SNI
 * allows no address, and neither of the two has the dot that may end a name. */
static bool name_peer(SSL *session, const char *host)
{
    if (is_address(host))
        return SSL_set1_host(session, host) == 1;
    char *name = must(strndup(host, strlen(host) - text_ends_with(host, ".")));
    /* An empty name would turn the check off. */
    bool ok =
        *name && SSL_set_tlsext_host_name(session, name) == 1 && SSL_set1_host(session, name) == 1;
    free(name);
    return ok;
}

SSL *tls_client_session(const char *host, const struct tls_files *files, struct error *error)
{
    const char *authority = files->authority;
    SSL_CTX *context = create_context(TLS_client_method());
    bool ok = (authority ? SSL_CTX_load_verify_file(context, authority)
                         : SSL_CTX_set_default_verify_paths(context)) == 1 ||
              fail(error, ERROR_INVALID, "cannot read the certificates in %s: %s",
                   authority ? authority : "the system", take_cause());
    ok = ok &&
         (!files->certificate || use_certificate(context, files->certificate, files->key, error));
    SSL *session = must(SSL_new(context));
    SSL_CTX_free(context);
    SSL_set_verify(session, SSL_VERIFY_PEER, NULL);
    if (authority) /* what the user names is trusted, whether or not it is a root */
        X509_VERIFY_PARAM_set_flags(SSL_get0_param(session), X509_V_FLAG_PARTIAL_CHAIN);
    if (ok && (name_peer(session, host) ||
               fail(error, ERROR_SYSTEM, "no TLS with %s: that is no name of a host", host)))
        return session;
    SSL_free(session);
    return NULL;
}

SSL *tls_connect(int fd, const char *host, const char *authority, struct error *error)
{
    SSL *session = tls_client_session(host, &(struct tls_files){.authority = authority}, error);
    if (!session || (SSL_set_fd(session, fd) == 1 && SSL_connect(session) == 1))
        return session;
    long verdict = SSL_get_verify_result(session);
    error_set(error, ERROR_SYSTEM, "no TLS with %s: %s", host,
              verdict != X509_V_OK ? X509_verify_cert_error_string(verdict) : take_cause());
    SSL_free(session);
    return NULL;
}

static ssize_t translate(SSL *session, int status, size_t moved)
{
    int problem = SSL_get_error(session, status);
    ERR_clear_error();
    if (problem == SSL_ERROR_NONE || problem == SSL_ERROR_ZERO_RETURN)
        return (ssize_t)moved;
    errno = problem == SSL_ERROR_WANT_READ || problem == SSL_ERROR_WANT_WRITE ? EAGAIN : ECONNRESET;
    return -1;
}

ssize_t tls_send(void *session, const void *bytes, size_t size)
{
    size_t moved = 0;
    int status = SSL_write_ex(session, bytes, size, &moved);
    ssize_t sent = translate(session, status, moved);
    if (sent == 0)
        errno = EPIPE;
    return sent ? sent : -1;
}

ssize_t tls_receive(void *session, void *bytes, size_t size)
{
    size_t moved = 0;
    int status = SSL_read_ex(session, bytes, size, &moved);
    return translate(session, status, moved);
}

void tls_close(void *session)
{
    if (session && SSL_is_init_finished(session))
        SSL_shutdown(session);
    ERR_clear_error();
    SSL_free(session);
}
