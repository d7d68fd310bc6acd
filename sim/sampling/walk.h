/* The importance sampler for the embedded chain: runs that walk the table of rows, under a bias or
 * a zero-variance approximation. The latter keeps to a weight window (Booth and Hendricks 1984), by
 * splitting and Russian roulette. The plan is borrowed. */
#ifndef SIM_SAMPLING_WALK_H
#define SIM_SAMPLING_WALK_H

#include "sim/sample/experiment/experiment.h"
#include "sim/sampling/plan.h"

/* Borrows the plan. */
Sampler walk_sampler(const Plan *plan);

#endif
