/* Who may use the TCP ports, and how they are secured. */
#pragma once

#include "secret.h"
#include "tls.h"

enum role {
    ROLE_NONE,
    ROLE_READER,
    ROLE_WRITER,
};

struct access_user {
    const char *name, *password_hash, *token_sha256; /* the last two may be NULL */
    enum role role;
};

struct access_settings {
    const char *certificate, *key; /* or NULL */
    struct access_user *users;
    size_t user_count;
    bool insecure;
};

struct access;

/* Copies what it needs. */
struct access *access_create(const struct access_settings *settings, struct error *error);
void access_destroy(struct access *access);

/* Takes the users and the certificate of `fresh`, and destroys it. */
void access_replace(struct access *access, struct access *fresh);

/* Checks that a port may be open: it is `local`, or secured, or allowed to be insecure. */
bool access_check_port(const struct access *access, bool local, const char *what,
                       struct error *error);

/* Returns a session for a new connection, or NULL if there is no TLS. */
SSL *access_new_session(const struct access *access);
bool access_has_tls(const struct access *access);
bool access_has_users(const struct access *access);

/* Changes whenever the users do. A role that was granted before then has run out. */
unsigned access_generation(const struct access *access);

struct identity {
    enum role role;
    const char *name; /* or NULL; it lasts until the users change */
};

/* These give ROLE_NONE with ERROR_DENIED or, after too many wrong passwords, ERROR_LIMIT. */
struct identity access_by_password(struct access *access, const char *name, const char *password,
                                   struct error *error);
struct identity access_by_token(const struct access *access, const char *token,
                                struct error *error);
