/* Steers a run whose downtime has to come to D, from its first failure on. Half of the runs leave
 * the goal at a rate of at most 1 / D, so that a long downtime is seen. It is a defensive mixture
 * (Hesterberg 1995): the likelihood ratio grows by a factor of 2 at most. */
#ifndef SIM_GUIDE_TABLE_LONG_DOWNTIME_H
#define SIM_GUIDE_TABLE_LONG_DOWNTIME_H

#include "sim/sample/run/run.h"

/* It must lie within the guide's notes. */
typedef struct {
    bool has_begun, is_slowed;
    double log_weight; /* at the first failure */
    double log_odds;   /* the log-likelihood of the path if slowed, less that if not */
    double leaving,
        slow; /* the rates of leaving the goal in the step in hand; 0 if it is as in a true run */
} LongDowntime;

/* As in a Steering. The program has a slot for each transition, and `factors` has room for them. */
bool long_downtime_steer(LongDowntime *notes, Run *run, double *factors);
void long_downtime_review(LongDowntime *notes, Run *run);

#endif
