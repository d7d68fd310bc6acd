/* Steers runs of the net itself by the zero-variance change of measure of its aggregated chain: the
 * rates of a slot are multiplied by the value after their firing over the value now. A weight
 * window keeps the errors of those values from multiplying. For one thread.
 *
 * No firing is left out by that. Each keeps a share of its true rate, and gets a share of the rates
 * that are raised. A run that takes such a firing is spared Russian roulette for it. */
#ifndef SIM_GUIDE_AGGREGATION_GUIDED_RUN_H
#define SIM_GUIDE_AGGREGATION_GUIDED_RUN_H

#include "sim/guide/aggregation/values.h"
#include "sim/sample/run/run.h"

/* It borrows the values. */
typedef struct {
    const Values *values;
    double steps; /* of a true run until the horizon, or 0 */
} GuidedPlan;

/* As in a Guide, for a GuidedPlan. Excursions are launched in proportion to their value. */
void guided_run_open(const void *opened, Run *run);
void guided_run_close(void *self);
double guided_run_launches(void *self, const Program *program, const NetState *state);

#endif
