/* Round trips of 64 bytes between two processes on a Unix socket.
 *
 * usage: bare_socket TRIPS */
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "alloc.h"
#include "measure.h"

int main(int argc, char **argv)
{
    int ends[2];
    char bytes[64] = {0};
    need(argc == 2 && socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0, "usage: bare_socket TRIPS");
    pid_t echo = fork();
    need(echo >= 0, "cannot fork");
    close(ends[echo != 0]);
    if (echo == 0) {
        while (read(ends[1], bytes, sizeof bytes) > 0 && write(ends[1], bytes, sizeof bytes) > 0)
            continue;
        return 0;
    }
    size_t trips = strtoul(argv[1], NULL, 10);
    double *seconds = xcalloc(trips, sizeof *seconds), start = clock_seconds();
    for (size_t i = 0; i < trips; i++) {
        double before = clock_seconds();
        need(write(ends[0], bytes, sizeof bytes) > 0 && read(ends[0], bytes, sizeof bytes) > 0,
             "the echo has gone");
        seconds[i] = clock_seconds() - before;
    }
    report((double)trips, start, seconds, trips);
    close(ends[0]);
    return waitpid(echo, NULL, 0) == echo ? 0 : 1;
}
