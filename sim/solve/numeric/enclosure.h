/* Guaranteed bounds for every measure but `reach`, from a truncated CTMC (the core) that grows
 * until they are as close as asked. Transient measures use the finite state projection (Munsky and
 * Khammash 2006), in turns with a sliding window; the others add a drift bound on the time outside
 * the core, in the manner of Muntz, de Souza e Silva and Goyal (1989). The net may be infinite, and
 * must have no delays. An Enclosure borrows its problem, and owns the rest. */
#ifndef SIM_SOLVE_NUMERIC_ENCLOSURE_H
#define SIM_SOLVE_NUMERIC_ENCLOSURE_H

#include "sim/problem/problem.h"

typedef struct Enclosure Enclosure;

/* Between turns, the problem may be given other limits and settings. If it `only_truncates`, the
 * measure has a horizon, and the whole chain is not tried first. */
Enclosure *enclosure_new(const Problem *problem, bool only_truncates);
void enclosure_free(Enclosure *enclosure);

/* Narrows the bounds, within the problem's solving work. Fails on a fault of the net, where the
 * conditions for bounds cannot be proved, and if there are none yet. */
bool enclosure_advance(Enclosure *enclosure, Result *result, Error *error);

/* Whether more work or time might give bounds, or closer ones. */
bool enclosure_may_narrow(const Enclosure *enclosure);

#endif
