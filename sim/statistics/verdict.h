/* From a tally to a result: the estimate and its interval, whether to stop, and what to warn of. */
#ifndef SIM_STATISTICS_VERDICT_H
#define SIM_STATISTICS_VERDICT_H

#include "sim/experiment.h"

typedef enum {
    GO_ON,
    STOP_SATISFIED,
    STOP_OUT_OF_STEPS,
    STOP_OUT_OF_TIME,
    STOP_ENDLESS_RUNS
} Verdict;

void verdict_estimate(const Settings *settings, const Sampler *sampler, const Tally *tally,
                      Result *result);

/* The stopping rule. It never reads the clock. */
Verdict verdict_reach(const Settings *settings, const Sampler *sampler, const Tally *tally);

void verdict_warn(const Settings *settings, const Sampler *sampler, const Tally *tally,
                  Verdict verdict, Result *result);

#endif
