/* A device and its ports, as the inventory describes them. yang/lightpath-devices.yang says what
 * each setting means. */
#pragma once

#include "client.h"

struct driver;
struct device_settings;

/* What a device last said of a port. */
struct port_report {
    bool exists; /* of a line port: the device has what the inventory names */
    bool dark;
    double pre_fec_ber, esnr_db; /* or NaN */
};

struct port {
    struct device_settings *device;
    const char *name;

    /* Of one that faces a link. */
    const char *link; /* or NULL */
    uint32_t core;
    struct port *next_on_link; /* a ring, with those at the other end */

    /* Of one that does not. */
    const char *transponder, *transponder_port;
    struct port *peer; /* that port, or for a transponder's the ROADM's; or NULL */
    bool regenerator;
    const char *group; /* or NULL */

    /* For the drivers. Each may be NULL. */
    const char *in, *out, *circuit_pack, *port_name, *oms, *logical_channel;

    /* The rest changes as the daemon runs. */
    struct port_report report;
    double light_changed; /* by clock_seconds; 0 until the device has first been asked */
    bool taken;           /* by a lightpath */
    uint64_t last_owner;  /* that lightpath, or the last one that had it */
};

struct operational_mode {
    const char *name;
    uint32_t number;
};

struct device_settings {
    size_t index; /* in the inventory */
    const char *name, *node, *address, *driver_name;
    const struct driver *driver;
    struct ssh_login login;
    enum datastore_choice datastore;
    double least_width_ghz, low_thz, high_thz;
    int power_centi_dbm;
    struct operational_mode *modes;
    size_t mode_count;
    struct port *ports;
    size_t port_count;
};

#define FOR_EACH_PORT(each, device)                                                                \
    for (struct port * (each) = (device)->ports; (each) < (device)->ports + (device)->port_count;  \
         (each)++)
