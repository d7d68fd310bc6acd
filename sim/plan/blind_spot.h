/* What no sampler can check of another. All of them steer by the places that the goal names, so
 * they may all miss a rare mode that only a rate reads, and then agree on a value that is too low.
 */
#ifndef SIM_PLAN_BLIND_SPOT_H
#define SIM_PLAN_BLIND_SPOT_H

#include "sim/problem/problem.h"

/* A transition of the problem's net whose rate or delay switches on a place that the goal does not
 * name, and that place; both are borrowed. They are NULL if there is none. */
typedef struct {
    const Transition *transition;
    const Place *place;
} BlindSpot;

BlindSpot blind_spot_find(const Problem *problem);

#endif
