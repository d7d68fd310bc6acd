/* How far the goal is, or one of its alternatives, in levels: 0 where it holds, and a small
 * positive whole number elsewhere. Aims live in an arena. */
#ifndef SIM_SAMPLE_LEVELS_AIM_H
#define SIM_SAMPLE_LEVELS_AIM_H

#include "sim/problem/problem.h"
#include "sim/sample/levels/goal_gap.h"

enum { AIM_LEVELS = 1024 };

typedef struct {
    const Expr *condition;
    const Expr *const *alternatives; /* all of them, or none if it is the only one */
    size_t alternative_count;
    GoalGap gap;
    double scale; /* levels in a unit of distance */
} Aim;

/* One for each alternative of the problem's goal; or one for all of it, if `count` is NULL. */
const Aim *aims_find(const Problem *problem, size_t *count, Arena *arena);

static inline uint32_t aim_level(const Aim *aim, double distance, bool holds) {
    double level = distance * aim->scale + 0.999;
    return holds ? 0 : !(level < AIM_LEVELS) ? AIM_LEVELS - 1 : level < 1 ? 1 : (uint32_t)level;
}

/* That of the problem's start, as if the aim did not hold there. */
static inline uint32_t aim_start_level(const Aim *aim, const Problem *problem) {
    return aim_level(aim, expr_value(aim->gap.distance, problem->start), false);
}

#endif
