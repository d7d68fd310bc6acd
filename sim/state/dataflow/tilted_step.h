/* One step under a change of measure that multiplies the rates of each slot by a factor, with its
 * likelihood ratio.
 *
 * A delay keeps its own clock. With a factor f above 1, it may also fire at the constant rate (f -
 * 1) times an estimate of its hazard; this needs no integral of the hazard, so a step does not
 * touch the clocks that do not fire. With f below 1, a clock that comes due fires with probability
 * f, and else runs on, which multiplies its hazard by f. A deterministic delay is never changed. */
#ifndef SIM_STATE_DATAFLOW_TILTED_STEP_H
#define SIM_STATE_DATAFLOW_TILTED_STEP_H

#include "model/base/wide.h"
#include "sim/state/dataflow/stepper.h"

/* What the cross-entropy fit needs of the steps in one cell, by slot: the weighted firings, the
 * weighted integral of the true rate, and the weighted steps in which that is positive. */
typedef struct {
    double *firings, *exposures, *chances;
    double weight;
} StepRecord;

/* It borrows the stepper. */
typedef struct {
    Stepper *stepper;
    double ratio, log_ratio; /* the run's likelihood ratio is the first times exp of the second */
    uint32_t slot;           /* of the last firing */
    double most_growth;      /* if positive, a stay pauses when `stay_growth` comes to this */
    double stay_growth;      /* of the logarithm over the last stay, but for slowed clocks */

    /* Where no clock runs, the caller may draw the next stay itself, and answers for its likelihood
     * ratio. */
    bool has_stay;
    double given_stay;
} TiltedStepper;

static inline void tilted_multiply(TiltedStepper *tilted, double by) {
    tilted->ratio *= by;
    if (tilted->ratio > 0x1p-200 && tilted->ratio < 0x1p200)
        return;
    tilted->log_ratio += log(tilted->ratio);
    tilted->ratio = 1;
}

/* As stepper_step(), but it may also pause before the limit. With no limit and no clock, only the
 * choice of the transition is changed. `factors` may be read up to LANE_COUNT past the last slot.
 * `record` may be NULL. */
StepOutcome tilted_step(TiltedStepper *tilted, NetState *state, const double *factors, double limit,
                        const StepRecord *record);

static inline double tilted_log_ratio(const TiltedStepper *tilted) {
    return log(tilted->ratio) + tilted->log_ratio;
}

#endif
