/* What runs and paths are to reach, and how far it is. A Target borrows its conditions. */
#ifndef MODEL_NET_TARGET_H
#define MODEL_NET_TARGET_H

#include "model/net/expr.h"

/* The distance of a marking from which the goal is proved out of reach, and of no other. */
#define INFINITE_DISTANCE INT64_MAX

/* The end of a mission, as a transition that is always enabled; see model/analysis/horizon.h. */
typedef struct {
    bool competes;
    int32_t order;
    double eps; /* what a unit of cost then stands for */
} MissionEnd;

/* Where paths lead, and what they avoid. A marking in both sets is a goal marking. */
typedef struct {
    const Expr *goal, *taboo;
    bool counts_firings; /* each firing costs 1, whatever its order */
    MissionEnd end;
} Target;

/* The order from which the costs of timed firings count, if the lowest enabled one is `lowest`. */
static inline int32_t target_base_order(const Target *target, int32_t lowest) {
    return target->end.competes && target->end.order < lowest ? target->end.order : lowest;
}

#endif
