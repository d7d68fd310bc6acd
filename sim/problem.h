/* What one series of runs estimates. A Problem borrows all that it points to. */
#ifndef SIM_PROBLEM_H
#define SIM_PROBLEM_H

#include "sim/study.h"

/* The probability that a run from `start` meets the goal before the taboo set. */
typedef struct {
    const Net *net;
    const Settings *settings;
    Deadline deadline;
    Target target;
    const ZoneGraph *graph; /* for `target` */
    const Tokens *start;
} Problem;

#endif
