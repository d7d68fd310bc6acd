/* Uniformisation forwards in time, on only those markings that hold more than a threshold of
 * probability at each step (compare Wolf, Goel, Mateescu and Henzinger 2010). What falls below it
 * is lost, and counts as up in the lower bound and as down in the upper. The net may be infinite,
 * and must have no delays. */
#ifndef SIM_SOLVE_NUMERIC_SLIDING_WINDOW_H
#define SIM_SOLVE_NUMERIC_SLIDING_WINDOW_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/random.h"
#include "sim/numbers/statistics/result.h"
#include "sim/state/chain.h"

/* Where probability was lost, after so many events of the uniformising process. */
typedef struct {
    Node node;
    uint32_t events;
} Loss;

typedef ARRAY(double) Masses;

/* It borrows the problem and the effort, and owns the rest. */
typedef struct {
    const Problem *problem;
    Effort *effort;
    EmbeddedChain chain;
    ARRAY(uint8_t) kinds;
    Masses now, next;
    double threshold;
    double rate, fastest;     /* of uniformisation, and of the markings above the threshold */
    double down, ended, lost; /* probabilities so far; `ended` is in the goal for good */
    uint32_t events;
    double work; /* not yet spent */
    Interval bounds;
    /* Independent draws from what was lost: the points of a Poisson process along its sum. */
    ARRAY(Loss) losses;
    double spacing, next_loss;
    Random random;
} SlidingWindow;

SlidingWindow sliding_window_new(const Problem *problem, Effort *effort);
void sliding_window_free(SlidingWindow *window);

/* Sets the bounds and the losses for the problem's measure, which has a horizon, and is not
 * downtime_over. Fails on a fault of the net, and where the effort does not suffice. */
bool sliding_window_sweep(SlidingWindow *window, double threshold);

#endif
