/* Solves a measure on the whole chain of a net, or the sum of a reward over its independent parts.
 * All pointers are borrowed. */
#ifndef SIM_SOLVE_NUMERIC_WHOLE_H
#define SIM_SOLVE_NUMERIC_WHOLE_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/result.h"
#include "sim/solve/markov/explore.h"
#include "zones/query/navigator.h"

/* Gives the measure at `count` even times up to its horizon, and tells the result what was solved.
 * It goes on with `draft` for the whole chain, and leaves that there. */
bool whole_solve(CtmcDraft *draft, const Net *net, const Measure *measure, Navigator *navigator,
                 uint32_t count, Effort *effort, Interval *values, Result *result);

/* The request for the chain on which the measure is solved. */
CtmcRequest whole_request(const Net *net, const Measure *measure);

/* The interval of a solved value, with the least error that a result may claim. */
Interval whole_interval(SolvedValue solution);

ClockMethod whole_clock_method(const Measure *measure);

#endif
