/* The distance to the goal from which an importance function is made: an integer for each marking
 * that falls towards the goal. It measures progress where the routes say little. A GoalDistance
 * borrows from the study; a reader owns its navigator. */
#ifndef SIM_GUIDE_IMPORTANCE_GOAL_DISTANCE_H
#define SIM_GUIDE_IMPORTANCE_GOAL_DISTANCE_H

#include "sim/problem/problem.h"

/* It may be shared between threads. */
typedef struct {
    const char *name; /* for the user */
    /* The distance is that of the expression if there is one, and the graph then only finds dead
     * ends. Either may be NULL. */
    const ZoneGraph *graph;
    const Expr *expression;
    bool rises; /* the expression does so towards the goal, as the user's importance does */
} GoalDistance;

/* A distance as the user knows it. */
int64_t goal_distance_shown(const GoalDistance *importance, int64_t distance);

/* The distance for a value of the expression. */
int64_t goal_distance_of_value(const GoalDistance *importance, double value);

/* The gap in the goal's condition. */
GoalDistance goal_distance_by_gap(const Problem *problem);

/* The distance in firings if the builder finds all of it, else the gap. */
GoalDistance goal_distance_automatic(const Problem *problem);

/* Evaluates a distance, for one thread. */
typedef struct {
    const GoalDistance *importance;
    Navigator *navigator;
} DistanceReader;

DistanceReader distance_reader_new(const Problem *problem, const GoalDistance *importance);
void distance_reader_free(DistanceReader *reader);

/* For a marking that is neither goal nor taboo. INFINITE_DISTANCE only if the goal is out of reach.
 */
int64_t distance_reader_read(DistanceReader *reader, const Tokens *marking);

#endif
