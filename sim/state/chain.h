/* The explorer of markings, for a problem. The caller owns the chain, which borrows the problem's
 * net and target. */
#ifndef SIM_STATE_CHAIN_H
#define SIM_STATE_CHAIN_H

#include "model/analysis/explorer.h"
#include "sim/problem/problem.h"

/* It spends the problem's work, and keeps to its limits. */
EmbeddedChain chain_for(const Problem *problem);

#endif
