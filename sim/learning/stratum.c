#include "sim/learning/stratum.h"

#include "sim/tuning/samplers.h"

_Static_assert(GAP_MOST_ALTERNATIVES <= 64, "each has a bit in a word");

static double scale_of(const GoalGap *gap, const Tokens *start) {
    double distance = expr_value(gap->distance, start);
    if (!(distance > 0 && isfinite(distance)))
        distance = 1;
    return gap->is_whole ? fmin(1, STRATUM_WHOLE_LEVELS / distance)
                         : STRATUM_REAL_LEVELS / distance;
}

Aim *stratum_aims(const Problem *problem, bool apart, size_t *count, Arena *arena) {
    const Expr *goal = problem->target.goal;
    ExprList alternatives =
        apart ? goal_gap_alternatives(problem->net, goal, arena) : (ExprList){0};
    *count = apart ? alternatives.count : 1;
    Aim *aims = arena_allocate(arena, *count, sizeof *aims);
    const Expr **all =
        *count > 1 ? arena_copy(arena, alternatives.items, *count, sizeof *all) : NULL;
    for (size_t i = 0; i < *count; i++) {
        Aim *aim = &aims[i];
        aim->condition = *count > 1 ? alternatives.items[i] : goal;
        aim->alternatives = all;
        aim->alternative_count = *count > 1 ? *count : 0;
        aim->gap = goal_gap_of(problem->net, aim->condition, arena);
        aim->scale = scale_of(&aim->gap, problem->start);
    }
    memory_free(alternatives.items);
    return aims;
}

void stratum_start(Stratum *stratum, const Problem *problem, const Aim *aim, const Expr *usual,
                   double ratio) {
    *stratum = (Stratum){problem, aim, .last_level = TILTING_LEVELS, .hazard_span = INFINITY};
    Arena *arena = &stratum->arena;
    const Expr *observers[OBSERVE_TOTALS + CLASSES_MOST + GAP_MOST_ALTERNATIVES] = {
        [OBSERVE_DISTANCE] = aim->gap.distance,
        [OBSERVE_AIM] = aim->condition,

        [OBSERVE_GOAL] = problem->target.goal,
        [OBSERVE_TABOO] = problem->target.taboo,
        [OBSERVE_WORTH] = problem->net->reward ? problem->net->reward : expr_number(arena, 1),
        [OBSERVE_USUAL] = usual ? usual : expr_number(arena, 1)};
    stratum->classes = classes_find(problem->net, problem->target, &aim->gap, ratio, arena);
    uint32_t totals = stratum->classes.place_class_count;
    memcpy(observers + OBSERVE_TOTALS, stratum->classes.totals, totals * sizeof *observers);
    for (size_t i = 0; i < aim->alternative_count; i++)
        observers[OBSERVE_TOTALS + totals + i] = aim->alternatives[i];
    stratum->program = program_compile(problem->net, &stratum->classes.transitions, observers,
                                       OBSERVE_TOTALS + totals + aim->alternative_count);
}

void stratum_free(Stratum *stratum) {
    tilting_free(&stratum->tilting);
    memory_free(stratum->window);
    program_free(&stratum->program);
    arena_release(&stratum->arena);
}
