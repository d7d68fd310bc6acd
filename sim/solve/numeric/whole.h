/* Solves a measure on the whole chain of a net, or the sum of a reward over its independent parts.
 * All pointers are borrowed. */
#ifndef SIM_SOLVE_NUMERIC_WHOLE_H
#define SIM_SOLVE_NUMERIC_WHOLE_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/result.h"
#include "zones/query/navigator.h"

/* Gives the measure at `count` even times up to its horizon, and tells the result what was solved.
 */
bool whole_solve(const Net *net, const Measure *measure, Navigator *navigator, uint32_t count,
                 Effort *effort, Interval *values, Result *result);

/* The interval of a solved value, with the least error that a result may claim. */
Interval whole_interval(SolvedValue solution);

ClockMethod whole_clock_method(const Measure *measure);

#endif
