/* The nonlinear interference that one fibre adds to a comb: the closed form of gn.h, for a loss and
 * a dispersion that may change with frequency. */
#pragma once

#include "carrier.h"
#include "equipment.h"
#include "glass.h"

/* `carriers` are neighbours in `comb`, at the fibre's start. */
void nonlinear_add(struct carrier *carriers, size_t count, const struct comb *comb,
                   const struct glass *glass);
