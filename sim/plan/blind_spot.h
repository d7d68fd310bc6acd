/* What no sampler can check of another. All of them steer by the places that the goal names. So
 * they may all miss a rare mode that only a rate reads, or rare markings in which a reward is huge,
 * and then agree on a value that is too low. All pointers are borrowed. */
#ifndef SIM_PLAN_BLIND_SPOT_H
#define SIM_PLAN_BLIND_SPOT_H

#include "sim/numbers/statistics/result.h"
#include "sim/problem/problem.h"

/* For a result that only other runs agree with: makes it unconfirmed if the problem has such a
 * part. Plain runs meet a mode about as often as it matters to a probability. */
void blind_spot_warn(const Problem *problem, bool plain_runs_agree, Result *result);

#endif
