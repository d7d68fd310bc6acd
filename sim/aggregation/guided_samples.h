/* The samples of `aggregate`: guided runs from the start, or true runs with guided excursions from
 * the base, as in sim/long_run/excursions.h. All pointers are borrowed. */
#ifndef SIM_AGGREGATION_GUIDED_SAMPLES_H
#define SIM_AGGREGATION_GUIDED_SAMPLES_H

#include "sim/aggregation/guided_run.h"
#include "sim/long_run/window.h"

typedef struct {
    const Values *values;
    LongRun long_run; /* its warm-up is 0 if runs go from the start */
    double steps;     /* as in a GuidedSampler */
    /* The mean number of excursions at a step from the base, where the value is `usual_value`. */
    double launches, usual_value;
} GuidedPlan;

Experiment guided_experiment(const GuidedPlan *plan);

/* Makes the aggregates in which true runs spend most of their time the base, where excursions end.
 */
bool guided_choose_base(Aggregates *aggregates, const Problem *problem, double warm_up,
                        Error *error);

/* Completes a plan that has its values, its problem and its warm-up, by a few runs. */
bool guided_plan_excursions(GuidedPlan *plan, Error *error);

#endif
