/* What a controller runs on. A reconfiguration replaces all of it at once. */
#pragma once

#include "network.h"

struct uuid {
    uint8_t bytes[16];
};

/* As 32 hexadecimal digits. */
struct uuid_text {
    char text[33];
};

struct uuid_text uuid_format(const struct uuid *uuid);
bool uuid_parse(const char *text, struct uuid *uuid);

struct system {
    struct network *network;
    char *profile_document;  /* JSON, as in the YANG module lightpath-profile */
    uint64_t network_digest; /* of the network as it was loaded, before changes to its shape */
    struct uuid uuid;        /* from which TAPI makes the names of all things */
};
