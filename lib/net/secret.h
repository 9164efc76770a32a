/* Passwords and tokens, and the hashes that are stored in their place. */
#pragma once

#include <stddef.h>

#include "error.h"

enum {
    SECRET_MAX_BYTES = 256
};

/* 32 bytes in hexadecimal. */
struct secret_text {
    char hex[65];
};

struct secret_text secret_random(void);

/* The SHA-256 of `salt` and then `text`. */
struct secret_text secret_digest(const char *salt, const char *text);

/* The SHA-256 of any bytes. */
struct secret_text secret_digest_bytes(const void *bytes, size_t size);

/* Takes the same time wherever they differ. */
bool secret_same(const struct secret_text *a, const struct secret_text *b);

/* A slow hash by the system's preferred method of crypt(3), for the caller to free. */
char *secret_hash_password(const char *password, struct error *error);
bool secret_check_password(const char *password, const char *hash);
