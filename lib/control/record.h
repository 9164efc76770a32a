/* Changes as records: bytes without pointers, which mean the same on any machine. Nodes, fibres and
 * formats are in them as indexes. Each begins with its size, so records can be laid end to end. */
#pragma once

#include "change.h"

struct records {
    const uint8_t *data;
    size_t size;
};

void record_write(const struct change *change, struct bytes *out);

/* Takes the first of `records`, and builds its change in `arena`. This checks the form alone:
 * whether the change goes with a state is for control_apply to say. */
bool record_read(struct records *records, struct arena *arena, struct change *change,
                 struct error *error);
