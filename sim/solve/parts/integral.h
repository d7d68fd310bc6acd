/* Integrals over time of the probability of a system's goal. The error of the quadrature is
 * estimated, not proved. All pointers are borrowed. */
#ifndef SIM_SOLVE_PARTS_INTEGRAL_H
#define SIM_SOLVE_PARTS_INTEGRAL_H

#include "sim/solve/parts/part_system.h"

/* For mttf, with parts that have no clocks and a goal that is sure to come; or for
 * interval_unavailability, with T > 0 and parts that fit a calendar. `lost` is as for
 * transient_solve(). */
bool integral_solve(PartSystem *system, const Measure *measure, Effort *effort,
                    SolvedValue *solution, double *lost);

#endif
