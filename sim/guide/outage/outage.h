/* Steers a run from its first failure on, under the net's own rates. For one thread.
 *
 * Much of its downtime may lie in a rare, long outage. So the run branches, and no weight ever
 * grows by that:
 * - Now and then a branch takes a firing that is rare, weighted by its rate; or waits for a clock
 *   that exponential firings nearly always forestall. A line that does either by itself ends.
 * - Where a clock runs far beyond its usual time, the line is split each time that its age doubles.
 */
#ifndef SIM_GUIDE_OUTAGE_OUTAGE_H
#define SIM_GUIDE_OUTAGE_OUTAGE_H

#include "sim/sample/run/run.h"

/* It must lie within the guide's notes. */
typedef struct {
    uint32_t steps; /* since it began */
    uint32_t generation;
} OutageLine;

/* What is known before a step. Zeroed, it is ready for use. It owns the state. */
typedef struct {
    NetState *before; /* if the step branches */
    const Stage *stage;
    double total;     /* of its rates */
    double rare_rate; /* a channel below this is rare */
    double due;       /* the time until the next clock, which is `clock` */
    uint32_t clock;
    bool clock_is_rare;
    double share; /* the probability with which it branches, or 0 if it does not */
} Outage;

void outage_free(Outage *outage);

/* As in a Steering. */
bool outage_steer(Outage *outage, OutageLine *line, Run *run);
bool outage_review(Outage *outage, OutageLine *line, Run *run);

#endif
