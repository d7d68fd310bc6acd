/* Removal of cycles of high probability, as in Path-ZVA (Reijsbergen, de Boer, Scheinhardt and
 * Juneja 2018). Such a cycle is a set of markings that the likely firings never leave. A run would
 * stay in it for about 1/eps steps, and a route through it is that much likelier than its cost
 * says. So the edges of each of its markings are replaced by the cycle's exit distribution. The
 * chain owns the new edges.
 *
 * Whether a marking lies in such a cycle, and its new edges, depend on the marking alone. */
#ifndef SIM_STATE_CYCLES_H
#define SIM_STATE_CYCLES_H

#include "sim/state/chain.h"

/* Like chain_expand(), but removes any cycle. A node in one is then `in_cycle`; its edges have
 * their targets, and name the transition that leaves the cycle; if nothing does, it has none. */
bool chain_expand_past_cycles(EmbeddedChain *chain, Node node, Error *error);

#endif
