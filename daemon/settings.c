#include "settings.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <lightpath/client.h>

#include "alloc.h"
#include "builtin.h"
#include "document.h"
#include "paths.h"
#include "tapi.h"

static const char *keep(struct settings *settings, const char *text)
{
    return !text ? NULL : arena_copy(&settings->strings, text, strlen(text) + 1);
}

static const char *keep_and_free(struct settings *settings, char *text)
{
    const char *kept = keep(settings, text);
    free(text);
    return kept;
}

static void take_leaves(struct settings *settings, const struct lyd_node *tree, const char *file)
{
    struct scenario_options *scenario = &settings->scenario;
    const struct {
        const char *leaf, **value;
        enum {
            TEXT,
            PATH,
            BUILTIN_OR_PATH
        } kind;
    } leaves[] = {
        {"network", &scenario->network, BUILTIN_OR_PATH},
        {"profile", &scenario->profile, BUILTIN_OR_PATH},
        {"slots", &scenario->overrides.slots, TEXT},
        {"cores", &scenario->overrides.cores, TEXT},
        {"qot", &scenario->overrides.qot, TEXT},
        {"crosstalk", &scenario->overrides.crosstalk, TEXT},
        {"equipment", &scenario->equipment, PATH},
        {"transceiver", &scenario->transceiver, TEXT},
        {"default-km", &scenario->default_km, TEXT},
        {"seed", &scenario->seed, TEXT},
        {"max-moves", &scenario->max_moves, TEXT},
        {"algorithm", &settings->algorithm, TEXT},
        {"db", &settings->database, PATH},
        {"socket", &settings->socket, PATH},
        {"devices", &settings->devices, PATH},
        {"http", &settings->http, TEXT},
        {"listen", &settings->listen, TEXT},
        {"tls-certificate", &settings->access.certificate, PATH},
        {"tls-key", &settings->access.key, PATH},
        {"tapi-client", &settings->tapi_client, TEXT},
    };
    for (size_t i = 0; i < COUNT_OF(leaves); i++) {
        const char *text = document_text(tree, leaves[i].leaf);
        if (!text || *leaves[i].value)
            continue;
        bool as_it_is = leaves[i].kind == TEXT ||
                        (leaves[i].kind == BUILTIN_OR_PATH && builtin_exists(leaves[i].leaf, text));
        *leaves[i].value =
            as_it_is ? keep(settings, text) : keep_and_free(settings, path_beside(file, text));
    }
    struct words *folders = &scenario->plugin_dirs;
    for (const struct lyd_node *entry = document_child(tree, "plugin-dir");
         entry && folders->count < WORDS_MAX; entry = document_next(entry))
        folders->items[folders->count++] =
            keep_and_free(settings, path_beside(file, lyd_get_value(entry)));
}

static void take_access(struct settings *settings, const struct lyd_node *tree)
{
    struct access_settings *access = &settings->access;
    access->insecure |= document_flag(tree, "insecure");
    struct words *hosts = &settings->web.hosts;
    for (const struct lyd_node *entry = document_child(tree, "allow-host");
         entry && hosts->count < WORDS_MAX; entry = document_next(entry))
        hosts->items[hosts->count++] = keep(settings, lyd_get_value(entry));
    size_t count = 0;
    for (const struct lyd_node *entry = document_child(tree, "user"); entry;
         entry = document_next(entry))
        count++;
    access->users = arena_alloc(&settings->strings, count * sizeof *access->users);
    for (const struct lyd_node *entry = document_child(tree, "user"); entry;
         entry = document_next(entry))
        access->users[access->user_count++] =
            (struct access_user){keep(settings, document_text(entry, "name")),
                                 keep(settings, document_text(entry, "password-hash")),
                                 keep(settings, document_text(entry, "token-sha256")),
                                 ROLE_READER + document_enum(entry, "role")};
}

static bool read_file(struct settings *settings, const char *file, struct error *error)
{
    if (!file) {
        file = keep_and_free(settings, path_xdg("XDG_CONFIG_HOME", ".config", "lightpathd.json"));
        if (access(file, F_OK) != 0)
            return true;
    }
    struct lyd_node *tree = document_read(file, "lightpath-config:daemon", error);
    if (!tree)
        return false;
    take_leaves(settings, tree, file);
    take_access(settings, tree);
    lyd_free_all(tree);
    return true;
}

static void take_defaults(struct settings *settings)
{
    char socket[PATH_MAX];
    lp_client_default_socket(socket, sizeof socket);
    if (!settings->socket)
        settings->socket = keep(settings, socket);
    if (!settings->database)
        settings->database =
            keep_and_free(settings, path_xdg("XDG_STATE_HOME", ".local/state", "lightpathd.db"));
    if (!settings->http)
        settings->http = "127.0.0.1:8480";
    if (!settings->listen)
        settings->listen = "off";
    if (!settings->algorithm)
        settings->algorithm = DEFAULT_ALGORITHM;
}

bool settings_load(struct settings *settings, char **argv, struct error *error)
{
    const char *file = NULL;
    const struct usage usage = {"lightpathd", "",
                                "Runs the controller in the foreground, until SIGTERM or SIGINT.\n"
                                "An existing database brings its own network and profile.",
                                0, 0};
    const struct option_spec options[] = {
        {"config", "FILE", "settings (default ~/.config/lightpath/lightpathd.json)", .text = &file},
        {"db", "FILE", "the database (default ~/.local/state/lightpath/lightpathd.db)",
         .text = &settings->database},
        {"socket", "PATH", "the API's socket (default $XDG_RUNTIME_DIR/lightpath/lightpathd.sock)",
         .text = &settings->socket},
        {"http", "ADDR:PORT|off", "web page, RESTCONF and metrics (default 127.0.0.1:8480)",
         .text = &settings->http},
        {"listen", "ADDR:PORT", "serve the API over TCP too", .text = &settings->listen},
        {"tls-certificate", "FILE", "speak TLS on both ports",
         .text = &settings->access.certificate},
        {"tls-key", "FILE", "its key, if that is not in the same file",
         .text = &settings->access.key},
        {"insecure", NULL, "allow listening beyond loopback without TLS and users",
         .flag = &settings->access.insecure},
        {"allow-host", "NAME", "a Host to accept while there are no users; may be repeated",
         .list = &settings->web.hosts},
        {"tapi-client", "NAME", "strict (default), or reply as teraflow or onos expects",
         .text = &settings->tapi_client},
        {"devices", "FILE", "configure the ROADMs and transponders of this inventory",
         .text = &settings->devices},
        {"algorithm", "NAME[:K=V]", "for requests that name none (default " DEFAULT_ALGORITHM ")",
         .text = &settings->algorithm},
        MOVES_OPTION(settings->scenario),
        SCENARIO_OPTIONS(settings->scenario),
        {"check", NULL, "check the settings and the database, and exit", .flag = &settings->check},
        {"version", NULL, "print the version", .flag = &settings->version},
        {0},
    };
    settings->argv = argv;
    options_parse(&usage, options, argv, &(struct words){0});
    settings->database_is_named = settings->database != NULL;
    if (!settings->version && !read_file(settings, file, error))
        return false;
    take_defaults(settings);
    settings->scenario.copy_plugins = true;
    return !settings->tapi_client ||
           text_choose(settings->tapi_client, "--tapi-client", tapi_client_names,
                       &settings->web.tapi_client, error) ||
           fail_usage(error);
}

void settings_free(struct settings *settings)
{
    arena_free(&settings->strings);
}
