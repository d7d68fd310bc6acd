/* What one series of runs estimates. A Problem borrows all that it points to. */
#ifndef SIM_PROBLEM_H
#define SIM_PROBLEM_H

#include "sim/study.h"

/* The probability that a run from `start` meets the goal before the taboo set. */
typedef struct {
    Study *study; /* for further graphs; not for use on other threads */
    const Net *net;
    const Settings *settings;
    Deadline deadline;
    Target target;
    const ZoneGraph *graph; /* for `target` */
    const Tokens *start;
    const Tokens *home; /* the taboo set, if that is known to be one marking; else NULL */
} Problem;

#endif
