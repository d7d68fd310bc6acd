/* A Foster-Lyapunov drift bound (Foster 1953; Meyn and Tweedie 1993) on the mean time to return to
 * the initial marking. The Lyapunov function depends on a marking's level: its distance in tokens
 * from the initial marking. The rates of each level are bounded by interval arithmetic, for all its
 * markings at once, so the net may be infinite. A DriftBound holds no pointers, and the net is
 * borrowed. */
#ifndef SIM_SOLVE_NUMERIC_DRIFT_BOUND_H
#define SIM_SOLVE_NUMERIC_DRIFT_BOUND_H

#include "model/base/deadline.h"
#include "model/base/wide.h"
#include "model/net/net.h"
#include "sim/tuning/solvers.h"

typedef struct {
    Wide increments[DRIFT_LEVELS + 1]; /* of the Lyapunov function, by level; the last repeats */
    double jump;                       /* the most levels that one firing climbs */
} DriftBound;

/* Fails, and says which, if a condition does not hold or cannot be proved. */
bool drift_bound_prove(const Net *net, Deadline deadline, DriftBound *drift, Error *error);

/* An upper bound on the mean time to the initial marking, from any within so many firings of it. */
Wide drift_bound_return_time(const DriftBound *drift, double firings);

#endif
