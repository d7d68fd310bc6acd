/* What a sampler is to do. The threads share it, and all of it is borrowed. */
#ifndef SIM_SAMPLING_PLAN_H
#define SIM_SAMPLING_PLAN_H

#include "sim/importance/change_of_measure.h"
#include "sim/sampling/bias.h"

typedef struct {
    const Problem *problem;
    const Bias *bias;
    /* If not NULL, it replaces the bias: runs follow its value approximation, skip cycles, and keep
     * to a weight window. */
    const ChangeOfMeasure *change_of_measure;
    /* If not NULL, runs start at its exits, drawn by mass times value approximation. */
    const Core *core;
} Plan;

/* That of its Sampler. A bias followed other distances in the first format, on a net whose zones
 * were then open or had no mission's end. */
static inline unsigned plan_revision(const Plan *plan) {
    const Problem *problem = plan->problem;
    if (plan->change_of_measure || !plan->bias->weigh)
        return plan->change_of_measure ? 2 : 0;
    ZoneSummary summary = zone_graph_summary(problem->graph);
    return problem->target.end.competes || summary.counted_parts || summary.composed_parts ||
                   summary.left_out
               ? 2
               : 0;
}

#endif
