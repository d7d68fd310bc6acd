/* Zero-variance approximation (L'Ecuyer and Tuffin 2011), the change of measure of `path`. The
 * value of a marking is the probability of the goal from it. A sampler that takes each edge in
 * proportion to its probability times an approximation of the value at its target has no variance
 * if the approximation is exact, and no bias if it is not. As in Path-ZVA (Reijsbergen, de Boer,
 * Scheinhardt and Juneja 2018), the approximation comes from the dominant paths; here these are the
 * zone graph's routes, and a level profile, a tilt or a core may replace them.
 *
 * The caller owns a ChangeOfMeasure and each Approximator, which borrows it. */
#ifndef SIM_GUIDE_IMPORTANCE_APPROXIMATION_H
#define SIM_GUIDE_IMPORTANCE_APPROXIMATION_H

#include "sim/guide/importance/tilt.h"
#include "sim/problem/modules.h"
#include "sim/solve/numeric/growth.h"

/* Which value approximation to use. The threads share it. It borrows the problem and the core. */
typedef struct {
    const Problem *problem;
    Modules modules;
    double power;         /* to which the routes' probability is raised */
    LevelProfile profile; /* if it has points, it replaces the routes */
    Tilt tilt;            /* if it has slopes, it replaces the profile's values */
    const Core *core;     /* if not NULL, its nodes have `core_values` instead */
    Wide *core_values;
    bool has_cycles;        /* of high probability, which the routes must allow for */
    double horizon_rate;    /* 1 / T if routes allow for a horizon, and then no weight window */
    double usual_exit_rate; /* of leaving the goal, if slower ends count for more; or 0 */
    double trial_time, trial_rate; /* a hit's time, and its last exit rate, in the trial */
    double defence;                /* the share of the floors at each step; see defence.h */
    bool rough;                    /* it may be far off in places, so a core would help */
    bool cycles_remain;            /* some runs cycle or drift for longer than routes allow for */

} ChangeOfMeasure;

/* Evaluates the value approximation, for one thread. */
typedef struct Approximator Approximator;

/* Borrows the change of measure. Its `power` and `core` may change between calls, but not its level
 * profile. */
Approximator *approximator_new(const ChangeOfMeasure *change_of_measure);
void approximator_free(Approximator *approximator);

/* The approximation is 0 only where the goal is out of reach. These fail on a fault of the net. */
bool approximator_value(Approximator *approximator, const Tokens *marking, Wide *approximation,
                        Error *error);

/* approximator_value() for a core to call. `approximator` may be NULL. */
ValueSource approximator_source(Approximator *approximator);

/* Sets the biased probabilities of an expanded node's edges, adding up to 1, and `value` to the
 * mean approximation one step on. If that is 0, so are the probabilities. */
bool approximator_edges(Approximator *approximator, const EmbeddedChain *chain, Node node,
                        double *biased, Wide *value, Error *error);

#endif
