/* lightpath credential */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "json_text.h"
#include "log.h"
#include "options.h"
#include "secret.h"
#include "text.h"
#include "tool_commands.h"

static char *hash_typed_password(struct error *error)
{
    char line[SECRET_MAX_BYTES + 3] = "";
    char *password = isatty(STDIN_FILENO) ? getpass("Password: ") : fgets(line, sizeof line, stdin);
    size_t length = password ? strcspn(password, "\r\n") : 0;
    if (!length || length > SECRET_MAX_BYTES) {
        error_set(error, ERROR_INVALID, "give a password of 1 to %d bytes on standard input",
                  SECRET_MAX_BYTES);
        return NULL;
    }
    password[length] = '\0';
    return secret_hash_password(password, error);
}

int command_credential(char **argv)
{
    bool token = false, read_only = false;
    const struct usage usage = {
        "lightpath credential", "NAME",
        "Prints an entry for the list \"user\" of the daemon's configuration. It holds a hash of\n"
        "the password that you type, or of a new token, which is shown once on standard error.",
        1, 1};
    const struct option_spec options[] = {
        {"token", NULL, "make a bearer token instead of asking for a password", .flag = &token},
        {"read-only", NULL, "the user may not change anything", .flag = &read_only},
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    struct error error;
    const char *name = operands.items[0];
    char *hash = NULL;
    if (!text_check_name(name, "user", &error) ||
        !(!strchr(name, ':') || fail(&error, ERROR_INVALID, "a user's name cannot have a colon")) ||
        (!token && !(hash = hash_typed_password(&error))))
        return options_report(&error);
    struct secret_text secret = secret_random(), digest = secret_digest("", secret.hex);
    if (token)
        log_info("the token is %s", secret.hex);
    json_text_write(json_pack("{ss ss ss}", "name", name, "role",
                              read_only ? "read-only" : "read-write",
                              token ? "token-sha256" : "password-hash", token ? digest.hex : hash),
                    stdout, false);
    free(hash);
    return EXIT_SUCCESS;
}
