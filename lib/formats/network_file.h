/* Networks from files of any kind that we know, recognised by content. */
#pragma once

#include "network.h"

/* Loads a built-in network or a file. Notices go to the log. */
struct network *network_load(const char *name, struct error *error);
