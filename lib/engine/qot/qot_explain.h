/* Why a signal does not work, for people. */
#pragma once

#include "qot.h"

/* Appends why a channel is not admitted, like "is 900 km long; 16QAM reaches 600 km". Its core and
 * slots count only if it is `placed`. */
void qot_explain(const struct qot *qot, const struct channel *channel, bool placed, char *out,
                 size_t size);
