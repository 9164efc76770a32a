/* A wall clock that is set while a program runs. Load it with LD_PRELOAD.
 *
 * STEP_AT=N puts the Nth reading by gettimeofday, and all after it, a day ahead. With STEP_BACK set
 * only that one reading is ahead, so that comparing the clocks afterwards shows nothing. It makes
 * the file "stepped" when it gets there. */
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum {
    DAY_S = 24 * 60 * 60
};

static atomic_long readings;

static int read_clock(struct timeval *restrict wall, void *restrict zone)
{
    (void)zone;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *wall = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
    const char *step_at = getenv("STEP_AT");
    if (!step_at)
        return 0;
    long since = ++readings - strtol(step_at, NULL, 10);
    if (since == 0)
        close(creat("stepped", 0600));
    if (since == 0 || (since > 0 && !getenv("STEP_BACK")))
        wall->tv_sec += DAY_S;
    return 0;
}

__typeof__(read_clock) gettimeofday __attribute__((alias("read_clock")));
