/* Solves a measure numerically, on the chains of a net's independent parts or on its whole chain.
 * Everything passed in is borrowed. */
#ifndef SIM_SOLVE_NUMERIC_EXACT_H
#define SIM_SOLVE_NUMERIC_EXACT_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/curve.h"
#include "sim/numbers/statistics/result.h"
#include "zones/query/navigator.h"

/* Fails for a fault of the net; and refuses all that another method may still answer: clocks that
 * it cannot follow, a value out of range, and what passes the effort. The result is then as it was.
 * `navigator` may be NULL; else it tells where the goal is out of reach of the net's taboo set.
 * `curve` may be NULL too. */
bool exact_solve(const Net *net, const Measure *measure, Navigator *navigator, Curve *curve,
                 Effort *effort, Result *result);

#endif
