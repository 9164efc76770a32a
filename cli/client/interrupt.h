/* Lets a command finish tidily after SIGINT, SIGTERM or SIGHUP. */
#pragma once

#include <stdbool.h>

/* A signal just before a wait does not break it off, so wait no longer than this at a time. */
enum {
    INTERRUPT_POLL_MS = 200
};

/* From now on the first such signal only breaks off a wait; the same one again ends the program. */
void interrupt_catch(void);
bool interrupt_received(void);
