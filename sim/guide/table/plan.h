/* What a sampler is to do. The threads share it, and all of it is borrowed. */
#ifndef SIM_GUIDE_TABLE_PLAN_H
#define SIM_GUIDE_TABLE_PLAN_H

#include "sim/guide/importance/change_of_measure.h"
#include "sim/guide/table/bias.h"

typedef struct {
    const Problem *problem;
    const Bias *bias;
    /* If not NULL, it replaces the bias: runs follow its value approximation, skip cycles, and keep
     * to a weight window. */
    const ChangeOfMeasure *change_of_measure;
    /* If not NULL, runs start at its exits, drawn by mass times value approximation. */
    const Core *core;
} Plan;

#endif
