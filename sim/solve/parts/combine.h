/* A measure of a system of parts, from the solutions of its parts. All pointers are borrowed. */
#ifndef SIM_SOLVE_PARTS_COMBINE_H
#define SIM_SOLVE_PARTS_COMBINE_H

#include "sim/solve/parts/part_system.h"

/* For the measure that it was built for. `lost` is as for transient_solve(). */
bool combine_parts(PartSystem *system, const Measure *measure, Effort *effort,
                   SolvedValue *solution, double *lost);

#endif
