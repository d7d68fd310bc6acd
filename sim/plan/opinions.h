/* Second opinions in the race of `auto`: who gives them, and whom to believe where they differ. All
 * pointers are borrowed. */
#ifndef SIM_PLAN_OPINIONS_H
#define SIM_PLAN_OPINIONS_H

#include "sim/plan/race.h"

/* Importance sampling errs by missing failures, so of two results that differ, the one that finds
 * more is believed. This is the racer that so beats this one, or NULL. */
const Racer *opinions_contradictor(const Race *race, const Racer *racer);

/* Bounds are a proof, and plain runs that give 0 or 1 can miss nothing of weight. */
bool opinions_are_needless(const Race *race, const Racer *racer);

/* Has other methods check the racer's result, unless that needs none. Fails on a fault of the net.
 */
bool opinions_gather(Race *race, const Racer *racer, Error *error);

/* If another result still stands against the racer's, `result` gets an interval that covers both,
 * and a warning. */
void opinions_report(const Race *race, const Racer *racer, Result *result);

#endif
