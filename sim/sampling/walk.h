/* The importance sampler: runs that walk the table of rows under a bias. */
#ifndef SIM_SAMPLING_WALK_H
#define SIM_SAMPLING_WALK_H

#include "sim/experiment.h"
#include "sim/sampling/bias.h"

typedef struct {
    const Problem *problem;
    const Bias *bias;
} WalkPlan;

/* Borrows the plan. */
Sampler walk_sampler(const WalkPlan *plan);

#endif
