/* Plays a trace against the daemon, without waiting for each reply. Every setup has a name made
 * from its number, so its teardown can be sent before the daemon has answered. */
#pragma once

#include "progress.h"
#include "remote.h"
#include "trace_file.h"

struct player_settings {
    const char *algorithm; /* or NULL */
    double speed;          /* seconds of the trace in one real second; 0 for full speed */
    bool protect;          /* every request asks for a backup */
    bool regenerate;       /* every request may be cut into segments */
    bool keep;             /* leave the lightpaths and faults that outlast the trace */
    FILE *decisions;       /* or NULL */
};

struct player_totals {
    uint64_t requests, blocked;
    uint64_t operations;    /* setups, and teardowns that removed a lightpath */
    uint64_t hit, restored; /* of all the daemon's lightpaths, while the trace played */
    double seconds;
    bool interrupted;
};

/* Plays until the end, an error or an interrupt, and then removes what it set up and repairs what
 * it took down. `remote` is connected, and gets the error. */
bool player_run(struct remote *remote, const struct network *network, struct trace *trace,
                const struct player_settings *settings, struct progress *progress,
                struct player_totals *totals);
