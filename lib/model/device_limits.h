/* What the devices of a network can do, by name, so that it outlasts changes to the network. */
#pragma once

#include "intent.h"

/* The cores of a link for which a node has ports. */
struct line_limits {
    const char *link;
    uint64_t cores; /* a bit for each */
};

/* A node that has a ROADM. */
struct node_limits {
    const char *node;
    uint32_t transceivers, regenerators;
    bool once_per_frequency; /* no two signals that end here may overlap */
    bool shares_directions;  /* a signal takes its frequencies of a line port in both directions */
    double low_thz, high_thz;
    const struct line_limits *lines;
    uint32_t line_count;
    const struct names *modes; /* for each transponder that does not have all */
    uint32_t mode_list_count;
};

struct device_limits {
    const struct node_limits *nodes;
    uint32_t node_count;
    double least_width_ghz; /* of one carrier, anywhere */
};
