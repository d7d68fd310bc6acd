/* Guaranteed bounds for every measure but `reach`, from a truncated CTMC (the core) that grows
 * until they are as close as asked. Transient measures use the finite state projection (Munsky and
 * Khammash 2006), in turns with a sliding window; the others add a drift bound on the time outside
 * the core, in the manner of Muntz, de Souza e Silva and Goyal (1989). The net may be infinite, and
 * must have no delays. All pointers are borrowed. */
#ifndef SIM_SOLVE_NUMERIC_ENCLOSURE_H
#define SIM_SOLVE_NUMERIC_ENCLOSURE_H

#include "sim/problem/problem.h"

/* Fails on a fault of the net, and where the conditions for bounds cannot be proved. */
bool enclosure_run(const Problem *problem, Result *result, Error *error);

/* The same for a measure with a horizon, with no try of the whole chain, and within the solving
 * work. */
bool enclosure_truncate(const Problem *problem, Result *result, Error *error);

#endif
