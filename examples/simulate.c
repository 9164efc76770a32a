/* Runs a simulation through the library, and prints its results as JSON.
 *
 *     cc simulate.c $(pkg-config --cflags --libs lightpath) && ./a.out --load=900 */
#include <lightpath/library.h>

#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc < 1)
        return 2;
    struct lp_call *call = lp_call_create();
    const char *results = lp_simulate(call, (const char *const *)argv + 1);
    for (size_t i = 0; lp_call_notice(call, i); i++)
        fprintf(stderr, "%s\n", lp_call_notice(call, i));
    if (results)
        puts(results);
    else
        fprintf(stderr, "%s\n", lp_call_message(call));
    lp_call_destroy(call);
    return results ? 0 : 1;
}
