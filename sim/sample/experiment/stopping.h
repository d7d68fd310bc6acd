/* The sequential stopping rule (after Chow and Robbins 1965), and the estimate, interval and
 * warnings that follow from the tallies, one for each quantity of an experiment. All pointers are
 * borrowed. */
#ifndef SIM_SAMPLE_EXPERIMENT_STOPPING_H
#define SIM_SAMPLE_EXPERIMENT_STOPPING_H

#include "sim/sample/experiment/experiment.h"

void stopping_estimate(const Experiment *experiment, const Tally *tallies, Result *result);

/* The derivative of the answer by a quantity's value. */
Wide stopping_partial_derivative(const Experiment *experiment, const Tally *tallies,
                                 unsigned quantity);

/* The stopping rule. It never reads the clock. */
StopReason stopping_rule(const Experiment *experiment, const Tally *tallies);

void stopping_warn(const Experiment *experiment, const Tally *tallies, StopReason reason,
                   Result *result);

/* For a result that the clock or Ctrl-C cut short. */
void stopping_warn_early(const Settings *settings, Result *result);

#endif
