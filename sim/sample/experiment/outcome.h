/* How one run ended, for every sampler. */
#ifndef SIM_SAMPLE_EXPERIMENT_OUTCOME_H
#define SIM_SAMPLE_EXPERIMENT_OUTCOME_H

#include "sim/sample/experiment/experiment.h"

typedef enum { RUN_ENDED, RUN_STUCK, RUN_TOO_LONG, RUN_OUT_OF_TIME, RUN_FAILED } RunOutcome;

/* Whether it ends its block too; the others count as runs. */
static inline bool run_outcome_is_final(RunOutcome outcome) {
    return outcome == RUN_FAILED || outcome == RUN_OUT_OF_TIME;
}

static inline BlockOutcome run_outcome_of_block(RunOutcome outcome) {
    return outcome == RUN_FAILED        ? BLOCK_FAILED
           : outcome == RUN_OUT_OF_TIME ? BLOCK_OUT_OF_TIME
                                        : BLOCK_DONE;
}

/* Counts a run that is stuck or too long. */
static inline void run_outcome_record(Tally *tally, RunOutcome outcome) {
    tally->stuck += outcome == RUN_STUCK;
    if (outcome == RUN_TOO_LONG) {
        tally->unfinished++;
        tally->unfinished_value = WIDE_INFINITY;
    }
}

#endif
