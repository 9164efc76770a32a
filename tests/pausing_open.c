/* Stops a program with SIGSTOP just before it first opens a file whose name ends in PAUSE_AT, so
 * that a test can act at that very moment. Load it with LD_PRELOAD. */
#undef _FORTIFY_SOURCE /* which would define open itself */
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static bool is_awaited(const char *path)
{
    const char *end = getenv("PAUSE_AT");
    return end && strlen(path) >= strlen(end) && !strcmp(path + strlen(path) - strlen(end), end);
}

static int pause_and_open(const char *path, int flags, ...)
{
    static bool paused;
    if (!paused && is_awaited(path)) {
        paused = true;
        raise(SIGSTOP);
    }
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return openat(AT_FDCWD, path, flags, mode);
}

__typeof__(pause_and_open) open __attribute__((alias("pause_and_open")));
