#include "access.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"

/* Hashing a password takes the loop for tens of milliseconds, so wrong ones are rationed. */
static const double FAILURES_PER_S = 2, FAILURE_BURST = 10;

struct user {
    char *name, *password_hash;
    struct secret_text token;    /* its digest */
    struct secret_text password; /* a fast digest, once the right one has been seen */
    enum role role;
};

struct access {
    SSL_CTX *tls;
    struct user *users;
    size_t user_count;
    bool insecure;
    struct secret_text salt, fingerprint; /* the latter of all users */
    unsigned generation;
    double failures_until; /* when the failures so far will have been forgiven */
};

static void add_user(struct access *access, const struct access_user *given)
{
    struct user *user = &access->users[access->user_count++];
    *user = (struct user){xstrdup(given->name), xstrdup(given->password_hash), .role = given->role};
    if (given->token_sha256)
        snprintf(user->token.hex, sizeof user->token.hex, "%s", given->token_sha256);
    char *all = xasprintf("%d %s %s %s", user->role, user->token.hex,
                          user->password_hash ? user->password_hash : "", user->name);
    access->fingerprint = secret_digest(access->fingerprint.hex, all);
    free(all);
}

struct access *access_create(const struct access_settings *settings, struct error *error)
{
    struct access *access = xcalloc(1, sizeof *access);
    access->insecure = settings->insecure;
    access->salt = secret_random();
    access->users = xcalloc(settings->user_count, sizeof *access->users);
    bool ok = settings->certificate || !settings->key ||
              fail(error, ERROR_USAGE, "--tls-key needs --tls-certificate");
    for (const struct access_user *user = settings->users;
         ok && access->user_count < settings->user_count; user++) {
        add_user(access, user);
        ok = user->password_hash || user->token_sha256 ||
             fail(error, ERROR_INVALID,
                  "user \"%s\" has neither a password-hash nor a token-sha256", user->name);
    }
    if (ok && (!settings->certificate ||
               (access->tls = tls_server_context(settings->certificate, settings->key, error))))
        return access;
    access_destroy(access);
    return NULL;
}

void access_destroy(struct access *access)
{
    if (!access)
        return;
    for (size_t i = 0; i < access->user_count; i++) {
        free(access->users[i].name);
        free(access->users[i].password_hash);
    }
    free(access->users);
    SSL_CTX_free(access->tls);
    free(access);
}

void access_replace(struct access *access, struct access *fresh)
{
    struct access old = *access;
    *access = *fresh;
    access->generation = old.generation + !secret_same(&old.fingerprint, &fresh->fingerprint);
    access->failures_until = old.failures_until;
    *fresh = old;
    access_destroy(fresh);
}

bool access_check_port(const struct access *access, bool local, const char *what,
                       struct error *error)
{
    if (local || access->insecure || (access->tls && access->user_count))
        return true;
    const char *lack = "TLS and credentials", *remedy = "a certificate and a user";
    if (access->tls) {
        lack = "credentials";
        remedy = "a user";
    } else if (access->user_count) {
        lack = "TLS";
        remedy = "a certificate";
    }
    return fail(error, ERROR_USAGE,
                "%s would be open beyond loopback without %s; configure %s, or give --insecure",
                what, lack, remedy);
}

SSL *access_new_session(const struct access *access)
{
    return access->tls ? must(SSL_new(access->tls)) : NULL;
}

bool access_has_tls(const struct access *access)
{
    return access->tls != NULL;
}

bool access_has_users(const struct access *access)
{
    return access->user_count != 0;
}

unsigned access_generation(const struct access *access)
{
    return access->generation;
}

struct identity access_by_password(struct access *access, const char *name, const char *password,
                                   struct error *error)
{
    struct user *user = NULL;
    const char *hash = NULL; /* somebody's, so that an unknown name takes as long */
    for (struct user *each = access->users; each < access->users + access->user_count; each++) {
        if (each->password_hash && !user) {
            hash = each->password_hash;
            user = strcmp(each->name, name) == 0 ? each : NULL;
        }
    }
    /* While failures are rationed nothing is compared, or guessing would go on at full speed. */
    double now = clock_seconds(),
           until = access->failures_until > now ? access->failures_until : now;
    if (until - now >= FAILURE_BURST / FAILURES_PER_S) {
        error_set(
            error, ERROR_LIMIT,
            "there have been too many wrong passwords; try again in a moment, or use a token");
        return (struct identity){0};
    }
    struct secret_text digest = secret_digest(access->salt.hex, password);
    bool right =
        (user && secret_same(&digest, &user->password)) ||
        (hash && strlen(password) <= SECRET_MAX_BYTES && secret_check_password(password, hash));
    if (right && user) {
        user->password = digest;
        return (struct identity){user->role, user->name};
    }
    access->failures_until = until + 1 / FAILURES_PER_S;
    error_set(error, ERROR_DENIED, "the user or the password is wrong");
    return (struct identity){0};
}

struct identity access_by_token(const struct access *access, const char *token, struct error *error)
{
    struct secret_text digest = secret_digest("", token);
    for (size_t i = 0; i < access->user_count; i++) {
        if (secret_same(&digest, &access->users[i].token))
            return (struct identity){access->users[i].role, access->users[i].name};
    }
    error_set(error, ERROR_DENIED, "the token is not known");
    return (struct identity){0};
}
