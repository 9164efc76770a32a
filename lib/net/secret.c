#include "secret.h"

#include <crypt.h>
#include <errno.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

static struct secret_text in_hex(const unsigned char *bytes)
{
    struct secret_text text;
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < SHA256_DIGEST_LENGTH; i++) {
        text.hex[2 * i] = digits[bytes[i] / 16];
        text.hex[2 * i + 1] = digits[bytes[i] % 16];
    }
    text.hex[2 * SHA256_DIGEST_LENGTH] = '\0';
    return text;
}

struct secret_text secret_random(void)
{
    unsigned char bytes[SHA256_DIGEST_LENGTH];
    arc4random_buf(bytes, sizeof bytes);
    return in_hex(bytes);
}

struct secret_text secret_digest(const char *salt, const char *text)
{
    unsigned char bytes[SHA256_DIGEST_LENGTH];
    char *both = xasprintf("%s%s", salt, text);
    must(SHA256((unsigned char *)both, strlen(both), bytes));
    explicit_bzero(both, strlen(both));
    free(both);
    return in_hex(bytes);
}

struct secret_text secret_digest_bytes(const void *bytes, size_t size)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    must(SHA256(bytes, size, digest));
    return in_hex(digest);
}

bool secret_same(const struct secret_text *a, const struct secret_text *b)
{
    return CRYPTO_memcmp(a, b, sizeof *a) == 0;
}

static char *hash_with(const char *password, const char *setting)
{
    struct crypt_data *work = xcalloc(1, sizeof *work);
    char *hash = setting ? xstrdup(crypt_rn(password, setting, work, sizeof *work)) : NULL;
    explicit_bzero(work, sizeof *work);
    free(work);
    return hash;
}

char *secret_hash_password(const char *password, struct error *error)
{
    char setting[CRYPT_GENSALT_OUTPUT_SIZE];
    char *hash = hash_with(password, crypt_gensalt_rn(NULL, 0, NULL, 0, setting, sizeof setting));
    if (!hash)
        error_set(error, ERROR_SYSTEM, "cannot hash the password: %s", strerror(errno));
    return hash;
}

bool secret_check_password(const char *password, const char *hash)
{
    char *made = hash_with(password, hash);
    bool same =
        made && strlen(made) == strlen(hash) && CRYPTO_memcmp(made, hash, strlen(hash)) == 0;
    free(made);
    return same;
}
