/* What a run is worth from its first failure on: its downtime, under the net's own rates. For one
 * thread.
 *
 * Much of that may lie in a rare, long outage. So the run branches, and no weight ever grows by
 * that:
 * - Now and then a branch takes a firing that is rare, weighted by its rate; or waits for a clock
 * that exponential firings nearly always forestall. A line that does either by itself ends.
 * - Where a clock runs far beyond its usual time, the line is split each time that its age doubles.
 */
#ifndef SIM_LEARNING_OUTAGE_H
#define SIM_LEARNING_OUTAGE_H

#include "sim/learning/stratum.h"
#include "sim/sample/experiment/outcome.h"

typedef struct {
    double weight;

    uint32_t steps; /* since it began */
    uint8_t generation;
    uint8_t passed;      /* of the two levels beyond which failures seldom recur */
    bool stands_for_all; /* the copies, beyond the first of those */
} OutageLine;

/* It borrows the stratum and the stepper, and owns the rest. */
typedef struct {
    const Stratum *stratum;
    Stepper *stepper;
    NetState *before; /* a step */
    ARRAY(OutageLine) waiting;
    SavedStates waiting_states;
} OutageSampler;

typedef struct {
    double horizon;  /* it ends there, in the taboo set, or in the stratum's base */
    bool of_any_way; /* time counts wherever the stratum's alternative holds, whatever else does */
    uint64_t last_step; /* of the stepper */
    double downtime;
    double down_at; /* a moment drawn uniformly from the downtime */
    double at_end;  /* the probability of being down at the horizon */
} Outage;

OutageSampler outage_sampler_new(const Stratum *stratum, Stepper *stepper);
void outage_sampler_free(OutageSampler *sampler);

/* It uses `state`, which is in the goal, as it likes. */
RunOutcome outage_follow(OutageSampler *sampler, NetState *state, Outage *outage);

#endif
