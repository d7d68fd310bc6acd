/* One run of the net itself under the zero-variance change of measure of its aggregated chain: the
 * rates of a slot are multiplied by the value after their firing over the value now. A weight
 * window keeps the errors of those values from multiplying. For one thread.
 *
 * No firing is left out by that. Each keeps a share of its true rate, and gets a share of the rates
 * that are raised. A run that takes such a firing is spared Russian roulette for it.
 */
#ifndef SIM_AGGREGATION_GUIDED_RUN_H
#define SIM_AGGREGATION_GUIDED_RUN_H

#include "sim/aggregation/values.h"
#include "sim/learning/tilted_step.h"
#include "sim/sample/experiment/outcome.h"

/* What a copy of a run has, beside its state. */
typedef struct {
    double weight;
    double least; /* weight times value, below which it undergoes Russian roulette */
    double downtime;
    uint32_t period;
    uint32_t count; /* of such copies, while they wait */
} GuidedCopy;

/* It borrows the values and the problem, and must stay where it is until guided_sampler_end(). */
typedef struct {
    const Values *values;
    Stepper stepper;
    TiltedStepper tilted;
    NetState *state;         /* the caller sets it before each run */
    double *factors, *ideal; /* for each slot, with the floors and without */
    double *hazards;         /* for each slot of clocks: their rate in the aggregated chain */
    double defence;          /* the share that the floors take of a step */
    double steps;            /* of a true run until the horizon, if the caller knows; else 0 */
    ARRAY(GuidedCopy) waiting;
    SavedStates waiting_states;
    double worth, duration; /* of the last run: its value, and the time of that times it */
} GuidedSampler;

void guided_sampler_begin(GuidedSampler *sampler, const Values *values, const Problem *problem,
                          Error *error);
void guided_sampler_end(GuidedSampler *sampler);

/* From the sampler's state, at time 0. */
RunOutcome guided_run(GuidedSampler *sampler);

/* At time 0, for a state of this aggregate. */
double guided_value(const Values *values, uint32_t aggregate, const NetState *state);

#endif
