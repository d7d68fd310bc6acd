#include "sim/plan/blind_spot.h"

#include "sim/sample/levels/goal_gap.h"

static void note_named(void *named, uint32_t place) {
    ((bool *)named)[place] = true;
}

/* A place that is not named and stands in a condition of `expr`, or NULL. */
static const Expr *unnamed_switch(const Expr *expr, const bool *named, bool in_condition) {
    if (expr->kind == EXPR_PLACE)
        return in_condition && !named[expr->index] ? expr : NULL;
    const Expr *found = NULL;
    for (uint32_t i = 0; !expr->constant && !found && i < expr->count; i++)
        found = unnamed_switch(expr->operands[i], named,
                               in_condition || expr_is_condition(expr) ||
                                   (expr->kind == EXPR_IF && i == 0));
    return found;
}

BlindSpot blind_spot_find(const Problem *problem) {
    const Net *net = problem->net;
    Arena arena = {0};
    bool *named = memory_allocate(net->place_count, sizeof *named);
    expr_visit_places(problem->target.goal, note_named, named);
    expr_visit_places(goal_gap_of(net, problem->target.goal, &arena).distance, note_named, named);
    BlindSpot spot = {NULL, NULL};
    for (uint32_t t = 0; t < net->transition_count && !spot.transition; t++) {
        const Expr *place = unnamed_switch(net->transitions[t].pace, named, false);
        if (place)
            spot = (BlindSpot){&net->transitions[t], &net->places[place->index]};
    }
    memory_free(named);
    arena_release(&arena);
    return spot;
}
