/* The distance to a condition as an expression over the marking, so that a simulator can keep it
 * up to date. A comparison counts by how much it fails, `and` by the sum of its parts and `or` by
 * the least. A place that only records that a transition has fired counts by the distance to that
 * transition's enabling, as in the additive heuristic of Bonet and Geffner (2001).
 *
 * All results live in the arena, and borrow from the net. */
#ifndef SIM_SAMPLE_LEVELS_GOAL_GAP_H
#define SIM_SAMPLE_LEVELS_GOAL_GAP_H

#include "model/base/memory.h"
#include "model/net/net.h"

typedef ARRAY(const Expr *) ExprList;

typedef struct {
    const Expr *distance; /* at most 0 where the condition holds */
    bool is_whole;        /* it takes whole values only */
    /* For each transition, NULL or a whole number from 0 to at most GAP_CONTEXT_DEPTH: how far from
     * holding the one part of the condition is that the transition acts on. */
    const Expr **contexts;
    uint32_t *context_ceilings; /* which each of these never exceeds */
    bool *approaches; /* whether its effect on the initial marking brings that part nearer */
} GoalGap;

GoalGap goal_gap_of(const Net *net, const Expr *condition, Arena *arena);

/* Conditions whose `or` is the goal, to be sampled apart; alike ones may stay together. There is at
 * least one. The caller frees the list. */
ExprList goal_gap_alternatives(const Net *net, const Expr *goal, Arena *arena);

#endif
