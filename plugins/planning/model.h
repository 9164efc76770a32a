/* A mixed-integer programme that minimises its first variable, for CBC or for a file. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

struct variable {
    char name[32];
    double lower, upper;
    bool integer;
};

struct term {
    int variable;
    double factor;
};

struct row {
    size_t end; /* of its terms, which follow those of the row before */
    char sense; /* 'L' for <=, 'G' for >=, or 'E' */
    double right;
};

/* A zeroed model is empty. */
struct model {
    struct variable *variables;
    struct term *terms;
    struct row *rows;
    size_t variable_count, term_count, row_count;
    double *values; /* by variable, after a solution was found */
};

void model_free(struct model *model);

/* Returns the index of a new variable from 0 to `upper`. */
int model_variable(struct model *model, double upper, bool integer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Add a term to the next row, and end that. A variable may come once in a row. */
void model_term(struct model *model, int variable, double factor);
void model_end_row(struct model *model, char sense, double right);

struct verdict {
    bool found;
    double bound; /* no solution is below it; infinite if there is none */
};

/* Searches for at most about `seconds` of processor time, or with `first_only` until any solution
 * is found. A search that may have been cut short gives a bound of 0. */
struct verdict model_solve(struct model *model, double seconds, bool first_only);

void model_write(const struct model *model, FILE *out, bool as_mps);
