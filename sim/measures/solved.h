/* Each measure by numerical methods, with derivatives by central differences. All pointers are
 * borrowed. */
#ifndef SIM_MEASURES_SOLVED_H
#define SIM_MEASURES_SOLVED_H

#include "sim/numeric/exact.h"
#include "sim/problem/problem.h"

/* Each solution may take the problem's `solving_work`; `reach` takes no limit on it. */
ExactOutcome solved_answer(const Problem *problem, Result *result, Error *error);

#endif
