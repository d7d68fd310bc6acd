/* From tallies, one for each part of an experiment, to a result: the estimate and its interval,
 * whether to stop, and what to warn of. */
#ifndef SIM_STATISTICS_VERDICT_H
#define SIM_STATISTICS_VERDICT_H

#include "sim/experiment.h"

void verdict_estimate(const Experiment *experiment, const Tally *tallies, Result *result);

/* The stopping rule. It never reads the clock. */
Verdict verdict_reach(const Experiment *experiment, const Tally *tallies);

void verdict_warn(const Experiment *experiment, const Tally *tallies, Verdict verdict,
                  Result *result);

/* For a result that the clock or Ctrl-C cut short. */
void warn_of_early_stop(const Settings *settings, Result *result);

#endif
