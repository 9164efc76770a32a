#include "progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "clock.h"

#define ERASE_LINE "\r\033[K"

struct progress progress_start(const char *unit, uint64_t total)
{
    double now = clock_seconds();
    return (struct progress){unit, total, isatty(STDERR_FILENO), .started = now, .next_draw = now};
}

void progress_update(struct progress *progress, uint64_t done)
{
    static const char full[] = "########################";
    double now = progress->enabled ? clock_seconds() : 0;
    if (!progress->enabled || now < progress->next_draw)
        return;
    progress->next_draw = now + 0.1;
    progress->drawn = true;
    if (!progress->total || done > progress->total) {
        fprintf(stderr, ERASE_LINE "%" PRIu64 " %s", done, progress->unit);
        return;
    }
    int width = sizeof full - 1;
    double share = (double)done / (double)progress->total, elapsed = now - progress->started;
    fprintf(stderr, ERASE_LINE "[%-*.*s] %3.0f %%  %" PRIu64 " %s", width, (int)(share * width),
            full, 100 * share, done, progress->unit);
    if (done && elapsed > 1)
        fprintf(stderr, ", %.0f s left", elapsed / share - elapsed);
}

void progress_finish(struct progress *progress)
{
    if (progress->drawn)
        fputs(ERASE_LINE, stderr);
    progress->drawn = false;
}
