#include "settings.h"

#include <arpa/inet.h>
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
        {"cluster", &settings->cluster.name, TEXT},
        {"member", &settings->cluster.member, TEXT},
        {"advertise", &settings->cluster.advertise, TEXT},
        {"etcd-ca", &settings->cluster.etcd.tls.authority, PATH},
        {"etcd-certificate", &settings->cluster.etcd.tls.certificate, PATH},
        {"etcd-key", &settings->cluster.etcd.tls.key, PATH},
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

static void take_etcd(struct settings *settings, const struct lyd_node *tree)
{
    struct cluster_settings *cluster = &settings->cluster;
    cluster->no_compaction |= document_flag(tree, "etcd-no-compaction");
    if (cluster->etcd.urls)
        return;
    for (const struct lyd_node *entry = document_child(tree, "etcd"); entry;
         entry = document_next(entry)) {
        const char *before = cluster->etcd.urls;
        cluster->etcd.urls = arena_printf(&settings->strings, "%s%s%s", before ? before : "",
                                          before ? "," : "", lyd_get_value(entry));
    }
}

static bool check_cluster(const struct cluster_settings *cluster, struct error *error)
{
    const struct tls_files *tls = &cluster->etcd.tls;
    if (cluster->etcd.urls && !cluster->name)
        return fail(error, ERROR_USAGE, "--etcd needs --cluster NAME");
    if (!cluster->etcd.urls && (cluster->name || cluster->member || cluster->advertise ||
                                cluster->no_compaction || tls->authority || tls->certificate))
        return fail(error, ERROR_USAGE, "the settings of a cluster need --etcd URL[,URL...]");
    if (tls->key && !tls->certificate)
        return fail(error, ERROR_USAGE, "--etcd-key needs --etcd-certificate");
    const char *host = cluster->advertise;
    static const char in_hosts[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-";
    if (host && inet_pton(AF_INET6, host, &(struct in6_addr){0}) != 1 &&
        (!*host || strlen(host) > NAME_MAX_BYTES || host[strspn(host, in_hosts)]))
        return fail(error, ERROR_USAGE,
                    "--advertise takes a host's name or address without a port, not \"%.300s\"",
                    host);
    return !cluster->member || text_check_name(cluster->member, "member", error) ||
           fail_usage(error);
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
    take_etcd(settings, tree);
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
        {"insecure", NULL,
         "allow ports beyond loopback without TLS and users, and etcd without TLS",
         .flag = &settings->access.insecure},
        {"allow-host", "NAME", "a Host to accept while there are no users; may be repeated",
         .list = &settings->web.hosts},
        {"tapi-client", "NAME", "strict (default), or reply as teraflow or onos expects",
         .text = &settings->tapi_client},
        {"devices", "FILE", "configure the ROADMs and transponders of this inventory",
         .text = &settings->devices},
        {"etcd", "URL[,URL...]", "be a member of a cluster, whose state this etcd keeps",
         .text = &settings->cluster.etcd.urls},
        {"cluster", "NAME", "the name of that cluster", .text = &settings->cluster.name},
        {"member", "NAME", "this daemon's name in it (default HOST:PORT)",
         .text = &settings->cluster.member},
        {"advertise", "HOST", "what clients are told to reach this daemon by",
         .text = &settings->cluster.advertise},
        {"etcd-ca", "FILE", "the certificates that etcd's are checked against",
         .text = &settings->cluster.etcd.tls.authority},
        {"etcd-certificate", "FILE", "a client certificate for etcd",
         .text = &settings->cluster.etcd.tls.certificate},
        {"etcd-key", "FILE", "its key, if that is not in the same file",
         .text = &settings->cluster.etcd.tls.key},
        {"etcd-no-compaction", NULL, "leave compacting etcd's history to others",
         .flag = &settings->cluster.no_compaction},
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
    settings->cluster.etcd.insecure = settings->access.insecure;
    if (!check_cluster(&settings->cluster, error))
        return false;
    return !settings->tapi_client ||
           text_choose(settings->tapi_client, "--tapi-client", tapi_client_names,
                       &settings->tapi_dialect, error) ||
           fail_usage(error);
}

void settings_free(struct settings *settings)
{
    arena_free(&settings->strings);
}
