/* Traffic traces as CSV, streamed in constant memory, or in a workbook. */
#pragma once

#include <stdio.h>

#include "demand.h"
#include "network.h"

struct trace;

/* Opens `path`, or standard input for "-". Borrows `network`, whose nodes the trace names. */
struct trace *trace_open(const char *path, const struct network *network, struct error *error);
void trace_close(struct trace *trace);

/* Reads the next request or event, which is valid and not earlier than the last. Sets `*more` to
 * false at the end. Timestamps become seconds since about the first. */
bool trace_next(struct trace *trace, struct arrival *arrival, bool *more, struct error *error);

/* Checks a whole trace, logs its notices and counts its requests. What can be read only once, like
 * a pipe, is left alone, and counts as 0. */
bool trace_check(const char *path, const struct network *network, uint64_t *requests,
                 struct error *error);

struct trace_columns {
    bool directions; /* `bidirectional` */
    bool protection; /* `protect` */
    bool priorities; /* `priority` */
    bool events;     /* `event` and `link`, for the faults of links */
};

void trace_write_header(FILE *out, struct trace_columns optional);
void trace_write(FILE *out, const struct network *network, const struct arrival *arrival,
                 struct trace_columns optional);
