/* Command lines, parsed and documented from one table. */
#pragma once

#include <stdio.h>

#include "error.h"

enum {
    EXIT_USAGE = 2,
    EXIT_BLOCKED = 3,
    WORDS_MAX = 256,
};

/* The values of an option that may be repeated. */
struct words {
    const char *items[WORDS_MAX];
    size_t count;
};

/* One option. Exactly one of `flag`, `text` and `list` says where its value goes. */
struct option_spec {
    const char *name;  /* without the dashes; NULL ends a table */
    const char *value; /* as help shows it, like "FILE"; NULL for a flag */
    const char *help;
    bool *flag;
    const char **text;
    struct words *list;
    bool may_be_empty; /* otherwise an empty value is a mistake, like an unset variable */
};

struct usage {
    const char *command;  /* like "lightpath setup" */
    const char *operands; /* like "SRC DST GBPS" */
    const char *summary;
    size_t least_operands, most_operands; /* at most WORDS_MAX */
};

/* Parses the words after argv[0] into the options' targets and `operands`. On --help, prints the
 * help and exits with 0; on a mistake, says what it is and exits with EXIT_USAGE. */
void options_parse(const struct usage *usage, const struct option_spec *options, char **argv,
                   struct words *operands);

/* The same for the library, which neither prints nor exits. `words` ends with NULL, and has only
 * options. */
bool options_read(const struct option_spec *options, const char *const *words, struct error *error);

/* Returns the index of `word` among `actions`, which end with NULL, or exits with EXIT_USAGE. */
unsigned options_action(const struct usage *usage, const char *word, const char *const *actions);

/* Prints `error`, and returns the exit status that goes with it. */
int options_report(const struct error *error);
