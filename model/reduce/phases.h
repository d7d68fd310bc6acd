/* Erlang delays written out as exponential phases, which a new place counts for each. The new
 * places and transitions follow the net's own. */
#ifndef MODEL_REDUCE_PHASES_H
#define MODEL_REDUCE_PHASES_H

#include "model/net/net.h"

/* Its distribution has phases, and not too many; and its arguments are constant. */
bool phases_can_replace(const Transition *transition);

/* The net with all such delays replaced, in `arena`; NULL if it has none. It borrows from `net`.
 * A step from one phase to the next does not count as a firing for `taboo`, which may be NULL. */
const Net *phases_written_out(const Net *net, const Expr *taboo, Arena *arena, uint32_t *replaced);

#endif
