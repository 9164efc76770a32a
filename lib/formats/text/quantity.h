/* Numbers as people write them in tables: with either decimal mark, grouped digits and units. */
#pragma once

#include "error.h"

enum quantity {
    QUANTITY_NONE, /* not a number */
    QUANTITY_PLAIN,
    QUANTITY_KM,
    QUANTITY_GBPS,
    QUANTITY_SECONDS,
};

/* Returns how many of the quantity's own unit one `unit` is, or 0 if it is unknown. */
double quantity_unit(enum quantity quantity, const char *unit);

/* Multiplies without the error of binary fractions, which would cost 1.1 Tb/s a slot more than
 * 1100 Gb/s. */
double quantity_scale(double value, double scale);

/* Whether `text` looks like a number, bare or with a unit of `quantity`. */
bool quantity_is_number(const char *text, enum quantity quantity);

/* The decimal mark that `text` proves a file to have: '.' for 12.5, ',' for 1.050,5, and 0 for
 * 1,050, which could be either. */
char quantity_decimal_mark(const char *text);

struct notation {
    enum quantity quantity;
    double scale;         /* the unit of a number that has none, from quantity_unit */
    char decimal_mark;    /* 0 if the file does not show */
    bool comma_separated; /* then a comma in a number is never taken for the decimal mark */
};

/* Parses a finite number into the quantity's own unit. `what` names it in messages. */
bool quantity_parse(const char *text, const struct notation *notation, const char *what,
                    double *value, struct error *error);

/* Parses a typed rate like 100, 100G or 0.4 Tb/s into Gb/s. Its range is not checked. */
bool quantity_parse_rate(const char *text, const char *what, double *gbps, struct error *error);

/* Parses ISO 8601 like 2026-03-01T12:00:00.5+01:00. Without a zone it is taken as UTC. The parts
 * are kept apart so that differences stay exact. */
bool quantity_parse_timestamp(const char *text, double *whole_seconds, double *fraction);
