/* `sliding`: a sliding window solves what it can of a measure with a horizon, and plain runs go on
 * from where it lost probability. It suits a goal that is not very rare, on a net with few places
 * and long runs. */
#ifndef SIM_MEASURES_SLIDING_H
#define SIM_MEASURES_SLIDING_H

#include "sim/numbers/statistics/result.h"
#include "sim/problem/problem.h"

bool sliding_answer(const Problem *problem, Result *result, Error *error);

#endif
