/* Explores and solves the markings nearest to a start, to find traps and lower bounds on mean
 * times. Runs would miss a rare path into a trap or into a very long sojourn, and either can change
 * a mean time by any amount. A TrapCheck holds no pointers, and the problem is borrowed. */
#ifndef SIM_SAMPLE_SURVEY_TRAP_CHECK_H
#define SIM_SAMPLE_SURVEY_TRAP_CHECK_H

#include "sim/problem/problem.h"

typedef struct {
    bool trapped;        /* a run can reach a set that it never leaves, if clocks allow */
    MarkingName trap;    /* one such marking */
    Wide time, downtime; /* lower bounds on their means */
    /* Roughly, with each delay as a rate: the probability of coming where a run then takes far
     * longer than usual, and the mean time that this adds up to the horizon, over the usual time.
     */
    double slow_probability, slow_share;
} TrapCheck;

/* Runs end in the taboo set, and in the goal if `goal_ends`. `usual` is about the time that pilot
 * runs took, or 0. Fails on a fault of the net. */
bool trap_check_run(const Problem *problem, const Tokens *start, bool goal_ends, double usual,
                    TrapCheck *trap_check, Error *error);

#endif
