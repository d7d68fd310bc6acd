/* Each measure by numerical methods on the reduced net, with derivatives by central differences.
 * All pointers are borrowed. */
#ifndef SIM_SOLVE_SOLVED_H
#define SIM_SOLVE_SOLVED_H

#include "sim/problem/problem.h"

/* Each solution may take the problem's `solving_work`. In a pilot that is not quick, it goes only
 * as far as the precision needs. */
bool solved_answer(const Problem *problem, Result *result, Error *error);

/* Guaranteed bounds. */
bool solved_bounds(const Problem *problem, Result *result, Error *error);

/* The same for a Markov chain that is too large to solve, and a measure with a horizon. */
bool solved_truncation(const Problem *problem, Result *result, Error *error);

#endif
