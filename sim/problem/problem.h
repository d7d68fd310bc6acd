/* What one series of runs estimates. A Problem borrows all that it points to. */
#ifndef SIM_PROBLEM_PROBLEM_H
#define SIM_PROBLEM_PROBLEM_H

#include "sim/problem/study.h"
#include "zones/query/navigator.h"

/* Runs go from `start` until they meet the goal or the taboo set. */
typedef struct {
    Study *study; /* for further graphs; not for use on other threads */
    const Net *net;
    const Measure *measure;
    const Settings *settings;
    const Variations *variations; /* NULL unless derivatives are wanted */
    Deadline deadline;
    double solving_work; /* that a numerical method may spend; infinite but in a race */
    Target target;
    const ZoneGraph *graph; /* for `target`; NULL until a method needs it */
    const Tokens *start;
    const Tokens *regeneration_state; /* the taboo set, if known to be one marking; else NULL */
} Problem;

/* The same with no taboo set, unless its measure has one. */
Problem problem_as_asked(const Problem *problem);

/* Infinite unless its deadline counts work. */
static inline double problem_work_left(const Problem *problem) {
    return problem->deadline.work_left ? *problem->deadline.work_left : INFINITY;
}

/* Takes the settings, the deadline and the work of `other`. */
void problem_take_limits(Problem *problem, const Problem *other);

/* The same with all the threads, for work that the caller counts in a way that does not depend on
 * them. */
Problem problem_unmetered(const Problem *problem);

/* For one thread. It spends the problem's work, and keeps to a share of its memory. */
Navigator *problem_navigator(const Problem *problem, const ZoneGraph *graph);

/* Fails once the deadline has passed. For the look-ups that one step on a large net makes. */
bool problem_goes_on(const Problem *problem, Error *error);

#endif
