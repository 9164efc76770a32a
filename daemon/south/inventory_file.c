#include "inventory_file.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "document.h"
#include "driver.h"
#include "endpoint.h"
#include "paths.h"
#include "text.h"
#include "wiring.h"

enum {
    MOST_SECRET_BYTES = 32 << 10
};

/* In the order of the leaf "driver". */
static const struct driver *const drivers[] = {&openconfig_roadm, &openconfig_transponder,
                                               &openroadm_roadm};

struct reading {
    struct inventory *inventory;
    const char *path;
    struct error *error;
};

#define FOR_EACH_ENTRY(entry, parent, name)                                                        \
    for (const struct lyd_node *(entry) = document_child(parent, name); (entry);                   \
         (entry) = document_next(entry))

static void *make_array(struct reading *reading, const struct lyd_node *parent, const char *list,
                        size_t size)
{
    size_t count = 0;
    FOR_EACH_ENTRY(entry, parent, list)
    count++;
    return memset(arena_alloc(&reading->inventory->memory, count * size), 0, count * size);
}

static char *keep(struct reading *reading, const char *text)
{
    return text ? arena_printf(&reading->inventory->memory, "%s", text) : NULL;
}

static const char *keep_leaf(struct reading *reading, const struct lyd_node *parent,
                             const char *leaf)
{
    return keep(reading, document_text(parent, leaf));
}

static void add_to_digest(struct reading *reading, const char *text)
{
    reading->inventory->digest = secret_digest(reading->inventory->digest.hex, text);
}

/* No message may quote what it reads. */
static bool read_secret(const char *path, char *secret, struct error *error)
{
    FILE *file = fopen(path, "re");
    size_t size = file ? fread(secret, 1, MOST_SECRET_BYTES, file) : 0;
    int cause = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (cause)
        return fail(error, ERROR_INVALID, "cannot read %s: %s", path, strerror(cause));
    secret[size] = '\0';
    return size < MOST_SECRET_BYTES ||
           fail(error, ERROR_LIMIT, "%s is larger than the limit of %d bytes", path,
                MOST_SECRET_BYTES);
}

static bool take_secret(struct reading *reading, const char *path, bool is_key, char *secret,
                        struct ssh_login *login)
{
    add_to_digest(reading, secret);
    if (is_key)
        return ssh_pki_import_privkey_base64(secret, "", NULL, NULL, &login->key) == SSH_OK ||
               fail(reading->error, ERROR_INVALID,
                    "%s is not a private key of SSH without a passphrase", path);
    secret[strcspn(secret, "\r\n")] = '\0';
    login->password = keep(reading, secret);
    return *secret ||
           fail(reading->error, ERROR_INVALID, "%s has no password in its first line", path);
}

static bool read_credentials(struct reading *reading, const struct lyd_node *entry,
                             struct ssh_login *login)
{
    const char *key_file = document_text(entry, "key-file");
    if (!key_file && !document_text(entry, "password-file"))
        return fail(reading->error, ERROR_INVALID, "it needs a key-file or a password-file");
    char *path =
        path_beside(reading->path, key_file ? key_file : document_text(entry, "password-file"));
    char *secret = xmalloc(MOST_SECRET_BYTES + 1);
    bool ok = read_secret(path, secret, reading->error) &&
              take_secret(reading, path, key_file, secret, login);
    explicit_bzero(secret, MOST_SECRET_BYTES + 1);
    free(secret);
    free(path);
    return ok;
}

static bool read_address(struct reading *reading, const char *address, struct ssh_login *login)
{
    struct endpoint endpoint;
    if (!endpoint_resolve(address, &endpoint, reading->error))
        return false;
    char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";
    getnameinfo(endpoint.addresses->ai_addr, endpoint.addresses->ai_addrlen, host, sizeof host,
                port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    freeaddrinfo(endpoint.addresses);
    add_to_digest(reading, host);
    login->host = keep(reading, host);
    login->port = (unsigned)strtoul(port, NULL, 10);
    return login->port ||
           fail(reading->error, ERROR_INVALID, "its address needs a port other than 0");
}

static bool read_login(struct reading *reading, const struct lyd_node *entry,
                       struct device_settings *device)
{
    struct ssh_login *login = &device->login;
    login->user = keep_leaf(reading, entry, "user");
    char **host_keys = make_array(reading, entry, "host-key", sizeof *host_keys);
    FOR_EACH_ENTRY(each, entry, "host-key")
    host_keys[login->host_keys.count++] = keep(reading, lyd_get_value(each));
    login->host_keys.items = host_keys;
    return read_address(reading, device->address, login) && read_credentials(reading, entry, login);
}

static void read_port(struct reading *reading, const struct lyd_node *entry,
                      struct device_settings *device)
{
    device->ports[device->port_count++] = (struct port){
        device,
        .name = keep_leaf(reading, entry, "name"),
        .link = keep_leaf(reading, entry, "link"),
        .core = document_count(entry, "core", 0),
        .transponder = keep_leaf(reading, entry, "transponder"),
        .transponder_port = keep_leaf(reading, entry, "transponder-port"),
        .regenerator = document_flag(entry, "regenerator"),
        .group = keep_leaf(reading, entry, "group"),
        .in = keep_leaf(reading, entry, "in"),
        .out = keep_leaf(reading, entry, "out"),
        .circuit_pack = keep_leaf(reading, entry, "circuit-pack"),
        .port_name = keep_leaf(reading, entry, "port-name"),
        .oms = keep_leaf(reading, entry, "oms"),
        .logical_channel = keep_leaf(reading, entry, "logical-channel"),
        .report = {.pre_fec_ber = NAN, .esnr_db = NAN},
    };
}

static bool read_device(struct reading *reading, const struct lyd_node *entry,
                        struct device_settings *device)
{
    *device = (struct device_settings){
        .index = (size_t)(device - reading->inventory->devices),
        .name = keep_leaf(reading, entry, "name"),
        .node = keep_leaf(reading, entry, "node"),
        .address = keep_leaf(reading, entry, "address"),
        .driver_name = keep_leaf(reading, entry, "driver"),
        .driver = drivers[document_enum(entry, "driver")],
        .datastore = document_enum(entry, "datastore"),
        .least_width_ghz = document_number(entry, "least-width-ghz", 0),
        .low_thz = document_number(entry, "lowest-thz", 0),
        .high_thz = document_number(entry, "highest-thz", HUGE_VAL),
        .power_centi_dbm = driver_centi_dbm(document_number(entry, "power-dbm", 0)),
        .modes = make_array(reading, entry, "mode", sizeof *device->modes),
        .ports = make_array(reading, entry, "port", sizeof *device->ports),
    };
    FOR_EACH_ENTRY(mode, entry, "mode")
    device->modes[device->mode_count++] = (struct operational_mode){
        keep_leaf(reading, mode, "name"), document_count(mode, "operational-mode", 0)};
    FOR_EACH_ENTRY(port, entry, "port")
    read_port(reading, port, device);
    return read_login(reading, entry, device);
}

static bool read_inventory(struct reading *reading, const struct lyd_node *tree)
{
    struct inventory *inventory = reading->inventory;
    char *text = NULL;
    lyd_print_mem(&text, tree, LYD_JSON, LYD_PRINT_SHRINK);
    add_to_digest(reading, text ? text : "");
    free(text);
    inventory->timeout_s = document_number(tree, "timeout-s", 0);
    inventory->poll_s = document_number(tree, "poll-s", 0);
    inventory->audit_s = document_number(tree, "audit-s", 0);
    inventory->hold_off_s = document_number(tree, "hold-off-s", 0);
    inventory->read_only = document_flag(tree, "read-only");
    inventory->devices = make_array(reading, tree, "device", sizeof *inventory->devices);
    FOR_EACH_ENTRY(entry, tree, "device")
    {
        struct device_settings *device = &inventory->devices[inventory->count++];
        if (!read_device(reading, entry, device))
            return fail_in(reading->error, "device %s", device->name);
    }
    return true;
}

struct inventory *inventory_file_load(const char *path, const struct network *network,
                                      struct error *error)
{
    struct lyd_node *tree = document_read(path, "lightpath-devices:devices", error);
    if (!tree)
        return NULL;
    struct inventory *inventory = xcalloc(1, sizeof *inventory);
    bool ok = read_inventory(&(struct reading){inventory, path, error}, tree) &&
              wiring_connect(inventory, network, error);
    lyd_free_all(tree);
    if (ok)
        return inventory;
    if (error->code == ERROR_USAGE) /* as a wrong address is elsewhere */
        error->code = ERROR_INVALID;
    error_prefix(error, "%s", path);
    inventory_destroy(inventory);
    return NULL;
}
