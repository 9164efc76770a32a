/* Auto-design, by the rules of GNPy 2.12. It leaves a chain that has been designed as it is, but
 * that the allowance for ageing is added each time. */
#pragma once

#include "chain.h"

/* Cuts long fibres, adds the amplifiers that are missing, pads short spans, and settles the type
 * and the gain of each amplifier. The chain leads from ends[0] to ends[1]. */
bool design_chain(struct chain *chain, const struct roadm *ends[2], struct equipment *equipment,
                  struct error *error);
