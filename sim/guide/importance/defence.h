/* The floors under the change of measure of `path`, whose value approximation may slight a way to
 * the goal. Each edge gets a share of its true probability, and an even share. A run that has taken
 * an edge which owes most of its probability to that becomes defensive: from there on the floors
 * are high, so that it can follow a way of several such edges, and Russian roulette is mild. The
 * floors depend on a run's past alone, so its likelihood ratio stays exact (compare Hesterberg
 * 1995). */
#ifndef SIM_GUIDE_IMPORTANCE_DEFENCE_H
#define SIM_GUIDE_IMPORTANCE_DEFENCE_H

#include "sim/state/chain.h"
#include "sim/tuning/samplers.h"

/* `own` is the approximation's probability of an edge, which is 0 where the goal is out of reach.
 * `share` is that of the floors at this step. */
static inline double defence_floor(double own, double true_probability, uint32_t edges,
                                   double share) {
    return own > 0 ? (1 - share) * own + share / 2 * (true_probability + 1.0 / edges) : 0;
}

static inline bool defence_has_chosen(double own, double used) {
    return own < NEGLIGIBLE_SHARE * used;
}

#endif
