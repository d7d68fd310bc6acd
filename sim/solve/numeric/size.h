/* Quick proofs that the chain of a problem will not fit in memory, so that it need not be filled to
 * find out. All pointers are borrowed. */
#ifndef SIM_SOLVE_NUMERIC_SIZE_H
#define SIM_SOLVE_NUMERIC_SIZE_H

#include "sim/problem/problem.h"

/* For a net that has been reduced. `navigator` is as for exact_solve(). False proves nothing. */
bool size_is_plainly_too_large(const Problem *problem, Navigator *navigator);

#endif
