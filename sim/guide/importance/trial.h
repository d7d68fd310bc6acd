/* A few runs that measure the quality of a value approximation. All pointers are borrowed. */
#ifndef SIM_GUIDE_IMPORTANCE_TRIAL_H
#define SIM_GUIDE_IMPORTANCE_TRIAL_H

#include "sim/guide/importance/approximation.h"

typedef struct {
    double log_start; /* of the approximation at the start */
    /* The mean and the standard deviation of the logarithm of a hit's likelihood ratio over that
     * approximation. With the true values both are 0. The spread is infinite if few runs hit. */
    double growth, spread;
    double steps, time; /* of a hit, on average; the time is that after its first firing */
    double goal_rate;   /* the greatest total rate of a marking that was hit */
    bool met_cycles;
    bool runs_cycle; /* unbiased runs from beside these paths were slow to end, or hit too often */
} Trial;

bool trial_run(const Problem *problem, Approximator *approximator, Trial *trial, Error *error);

#endif
