/* Runs a fuzz target on the files that are named, without libFuzzer. */
#include <stdio.h>
#include <stdlib.h>

#include "alloc.h"
#include "fuzz.h"

int main(int argc, char **argv)
{
    static uint8_t bytes[1 << 20];
    for (int i = 1; i < argc; i++) {
        puts(argv[i]);
        fflush(stdout);
        FILE *in = must(fopen(argv[i], "r"));
        size_t size = fread(bytes, 1, sizeof bytes, in);
        fclose(in);
        uint8_t *exact = xmemdup(bytes, size); /* so that a read past the end is seen */
        LLVMFuzzerTestOneInput(exact, size);
        free(exact);
    }
    return argc > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
