/* Finds a regeneration state by pilot runs: a marking that the net returns to often, with every
 * clock new, so that a run falls into independent cycles. The study owns the marking. */
#ifndef SIM_SAMPLE_SURVEY_REGENERATION_STATE_H
#define SIM_SAMPLE_SURVEY_REGENERATION_STATE_H

#include "sim/problem/problem.h"

typedef struct {
    const Tokens *marking; /* owned by the study; NULL if the pilot found none */
    bool recurs;           /* every pilot run returned to it repeatedly */
    bool deadlocks;        /* some pilot run reached a deadlock */
    double cycle_time;     /* a rough mean */
} RegenerationState;

/* The initial marking if it will do. Runs end in the taboo set, and in the goal if `goal_ends`.
 * With `any_clocks`, it need only be a marking that recurs. */
bool regeneration_state_find(const Problem *problem, bool goal_ends, bool any_clocks,
                             RegenerationState *found, Error *error);

/* The problem of failing in a cycle from `regeneration_state`, and before the problem's taboo set.
 */
Problem regeneration_state_problem(const Problem *problem, const Tokens *regeneration_state);

#endif
