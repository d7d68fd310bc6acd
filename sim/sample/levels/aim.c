#include "sim/sample/levels/aim.h"

#include "sim/tuning/samplers.h"

/* Half of the levels are left for runs that go farther than the start. */
static double scale_of(const GoalGap *gap, const Tokens *start) {
    double distance = expr_value(gap->distance, start);
    if (!(distance > 0 && isfinite(distance)))
        distance = 1;
    return gap->is_whole ? fmin(1, 0.5 * AIM_LEVELS / distance) : AIM_REAL_LEVELS / distance;
}

const Aim *aims_find(const Problem *problem, size_t *count, Arena *arena) {
    const Expr *goal = problem->target.goal;
    ExprList alternatives =
        count ? goal_gap_alternatives(problem->net, goal, arena) : (ExprList){0};
    size_t made = count ? alternatives.count : 1;
    Aim *aims = arena_allocate(arena, made, sizeof *aims);
    const Expr **all = made > 1 ? arena_copy(arena, alternatives.items, made, sizeof *all) : NULL;
    for (size_t i = 0; i < made; i++) {
        const Expr *condition = all ? all[i] : goal;
        GoalGap gap = goal_gap_of(problem->net, condition, arena);
        aims[i] = (Aim){condition, all, all ? made : 0, gap, scale_of(&gap, problem->start)};
    }
    memory_free(alternatives.items);
    if (count)
        *count = made;
    return aims;
}
