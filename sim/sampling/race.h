/* One biased step where clocks run.
 *
 * Exponential transitions race at changed rates: the exponential transformation of Nicola,
 * Heidelberger and Shahabuddin (1992). Delays keep their own clocks, so fixed repair times are no
 * obstacle; but one that the bias wants far sooner than it would come has its hazard multiplied,
 * which forces it. The firing time is then found by inverting that hazard, so no bound on it is
 * needed, as thinning would. All pointers are borrowed. */
#ifndef SIM_SAMPLING_RACE_H
#define SIM_SAMPLING_RACE_H

#include "sim/states/simulator.h"

#define NO_EDGE UINT32_MAX

typedef struct {
    const double *biased; /* the probabilities of the edges of the particle's node */
    double total;         /* their rate */
    bool pauses; /* where raised rates have long been waited for, so that they can be lowered */
} RaceRates;

/* Multiplies `weight` by the likelihood ratio, which is 0 if the horizon comes
 * first. The step may end without a firing; else `fired` gets its edge. */
bool race_step(Simulator *simulator, Particle *particle, RaceRates rates, double horizon,
               Wide *weight, uint32_t *fired, Error *error);

#endif
