/* The measures with a horizon, of a process that was built for them. */
#ifndef SIM_NUMERIC_TIMED_H
#define SIM_NUMERIC_TIMED_H

#include "sim/numeric/process.h"

/* Numbers below the range of a double are dropped on the way: the true value may be larger than the
 * figure by up to `lost`. If both are 0, so is the true value. */
bool timed_solve(const Process *process, const Measure *measure, Effort *effort, Figure *figure,
                 double *lost);

/* Refuses a value beside which what was lost could matter. */
bool timed_is_in_range(Wide value, double lost, Effort *effort);

/* The most that can be lost over so many steps. */
double timed_loss(double steps);

#endif
