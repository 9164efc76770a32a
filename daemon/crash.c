#include "crash.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};
static struct sigaction earlier[COUNT_OF(fatal_signals)];
static const struct control *volatile watched;

static void on_crash(int signal_number)
{
    const struct catalog_entry *plugin =
        watched ? engine_running_plugin(control_engine(watched)) : NULL;
    if (plugin) {
        const char *parts[] = {"lightpathd: stopped by SIG",
                               sigabbrev_np(signal_number),
                               " inside plugin ",
                               plugin->name,
                               " (",
                               plugin->file,
                               "); nothing that was acknowledged is lost; ",
                               "mend or remove the plugin, and start again\n"};
        for (size_t i = 0;
             i < COUNT_OF(parts) && write(STDERR_FILENO, parts[i], strlen(parts[i])) >= 0; i++)
            continue;
    }
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &earlier[i], NULL);
    raise(signal_number);
}

void crash_watch(const struct control *control)
{
    static char stack[1 << 16]; /* for a plugin that has used up the usual one */
    watched = control;
    if (control)
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i],
                  control ? &(struct sigaction){.sa_handler = on_crash, .sa_flags = SA_ONSTACK}
                          : &earlier[i],
                  control ? &earlier[i] : NULL);
}
