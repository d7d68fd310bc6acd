/* A problem on a smaller net with the same answer: without what has no influence on the question,
 * and with Erlang delays as phases. A ReducedProblem owns its net and its study, borrows the rest,
 * and must stay where it is. */
#ifndef SIM_PROBLEM_REDUCED_H
#define SIM_PROBLEM_REDUCED_H

#include "sim/problem/problem.h"

typedef struct {
    Problem problem; /* the one given, if there is nothing to reduce */
    Arena arena;
    Study study;
    uint32_t dropped_transitions, phased_delays;
} ReducedProblem;

/* For a problem that starts from the net's initial marking, with the net's own goal and taboo set.
 */
void reduced_begin(ReducedProblem *reduced, const Problem *problem);

void reduced_end(ReducedProblem *reduced);

#endif
