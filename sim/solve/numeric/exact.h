/* Solves a measure numerically, on the chains of a net's independent parts or on its whole chain.
 * Everything passed in is borrowed. */
#ifndef SIM_SOLVE_NUMERIC_EXACT_H
#define SIM_SOLVE_NUMERIC_EXACT_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/curve.h"
#include "sim/numbers/statistics/result.h"
#include "sim/solve/markov/explore.h"
#include "sim/solve/parts/part_system.h"
#include "zones/query/navigator.h"

/* What one try at a question leaves for the next. Zeroed, it is empty. It owns its chains, and
 * borrows the net. */
typedef struct {
    PartSystem parts; /* empty unless they are all built */
    bool is_whole;    /* parts are known not to serve */
    CtmcDraft whole;
} ExactChains;

void exact_chains_free(ExactChains *chains);

/* Fails for a fault of the net; and refuses all that another method may still answer: clocks that
 * it cannot follow, a value out of range, and what passes the effort. The result is then as it was.
 * `navigator` may be NULL; else it tells where the goal is out of reach of the net's taboo set.
 * `curve` may be NULL too. */
bool exact_solve(ExactChains *chains, const Net *net, const Measure *measure, Navigator *navigator,
                 Curve *curve, Effort *effort, Result *result);

#endif
